"""What outlives the node: the state file and the visit log."""
