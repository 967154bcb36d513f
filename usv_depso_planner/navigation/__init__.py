"""Sailing a plan: the navigator's states, its progress and replanning. No ROS."""
