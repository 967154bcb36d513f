"""The files of mapping tools: GeoJSON, GPX, KML and ROS maps."""
