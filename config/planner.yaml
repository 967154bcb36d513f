# Every parameter of the planner at its default. docs/ros.md says what they mean.
# "" stands for no text, pair or list, and 0 for no number. No angle is "", as 0 is north.
/**:
  ros__parameters:
    frame_id: map
    mission_file: ""
    waypoint_coordinates: local
    path_spacing: 1.0
    also_from: ""
    # Left out, state_file is a file under ROS_HOME. "" turns it off.
    # state_file: /var/lib/usv/progress.json

    lines: ""
    survey: ""
    water: ""
    avoid: ""
    unknown_is_free: false
    depth: ""
    depth_unit: ""
    depth_positive: ""
    no_data_is_deep: false
    crs: ""
    columns: ""
    datum: ""
    home: ""
    clearance: 2.0
    stand_off: 0.0
    snap: 0.0
    draft: 0.0
    water_level: 0.0
    skip_unreachable: false

    spacing: 0.0
    angle: ""
    crosshatch: false
    perimeter: false
    run_in: 0.0

    start: ""
    end: ""
    open: false

    algorithm: depso
    time_limit: 5.0
    seed: 0
    threads: 0

    speed: 1.5
    current: [0.0, 0.0]
    dwell: 0.0
    endurance: 0.0
    reserve: 0.2
    battery_location: ""

    arrival_radius: 3.0
    position_timeout: 3.0
    auto_start: true
    station_keeping: false
    give_up_after: 0.0
    sampler_timeout: 0.0
    visit_log: ""
