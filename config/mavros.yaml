# An ArduPilot or PX4 boat behind MAVROS. The datum follows from a fix paired with the odometry,
# so that paths are in the autopilot's own local frame.
/**:
  ros__parameters:
    frame_id: map
    also_from:
      - odom:=/mavros/local_position/odom
      - gps/fix:=/mavros/global_position/global
      - battery:=/mavros/battery
    clearance: 5.0  # With a rudder, at least twice turn_radius and 2 m more.

/**/follower:
  ros__parameters:
    require_scan: false  # A scan is used if one comes.
