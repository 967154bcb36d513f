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
