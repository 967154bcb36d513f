"""The reference follower, without ROS."""
