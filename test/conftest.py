import os

# Before rclpy is loaded anywhere. Each LocalDomain then picks a domain of its own.
os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
