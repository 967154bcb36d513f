"""The nodes that turn `current_leg` into motion."""
