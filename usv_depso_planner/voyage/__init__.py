"""Sailing a plan: progress and replanning, a path follower, and a simulated boat. No ROS."""
