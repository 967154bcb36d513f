"""Route planning for a sampling boat."""
