"""Shores and obstacles from the shapes in a file: rings from pieces, seams, thin obstacles."""
