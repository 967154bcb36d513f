"""DePSO on edges, the default search."""
