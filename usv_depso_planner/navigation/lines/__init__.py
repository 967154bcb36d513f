"""Survey lines under way: what is done of them, and how the boat is kept on one."""
