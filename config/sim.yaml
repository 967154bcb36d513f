# The voyage on the example lake, for all three nodes.
/**:
  ros__parameters:
    use_sim_time: true
    speed: 1.5
    current: [0.25, -0.1]
    clearance: 5.0
    buoy_radius: 1.5
    state_file: ""  # The simulated boat starts at home every time.
