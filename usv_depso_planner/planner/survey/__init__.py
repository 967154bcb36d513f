"""Survey lines from an area, and the share of it that a route covers."""
