"""A simulated boat, and the closed loop without ROS."""
