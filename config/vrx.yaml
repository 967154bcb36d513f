# The wayfinding task of VRX, with its WAM-V.
/**:
  ros__parameters:
    use_sim_time: true
    datum: [-33.724223, 150.679736]
    waypoint_coordinates: lat_lon
    also_from:
      - waypoints:=/vrx/wayfinding/waypoints
      - gps/fix:=/wamv/sensors/gps/gps/fix
    clearance: 5.0
    open: true
    state_file: ""  # Every run of the simulator is a new mission.
    # The score is the least distance from each waypoint, so the boat goes right up to it.
    arrival_radius: 1.0
    dwell: 8.0

/**/follower:
  ros__parameters:
    turn_rate: 0.4
    hold_slack: 0.0
    require_scan: false
