"""Shortest ways round the shore, on a visibility graph that is built only where it is needed."""
