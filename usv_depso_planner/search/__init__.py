"""The order of visits, from costs alone. Nothing here knows of boats or files."""
