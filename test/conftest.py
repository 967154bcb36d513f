import os

# Before rclpy is loaded anywhere. Each Harbour then picks a domain of its own.
os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
