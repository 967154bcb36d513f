# The planner beside Nav2, and a controller server for a boat of about 2 m that can turn on the spot.
/**/usv_depso_planner:
  ros__parameters:
    frame_id: map
    clearance: 5.0
    path_spacing: 0.5  # Nav2's controllers fail on sparse paths.

# One plugin of each kind, under Nav2's default names: the bridge names none.
/**/controller_server:
  ros__parameters:
    controller_frequency: 10.0
    failure_tolerance: 2.0
    progress_checker:
      plugin: nav2_controller::SimpleProgressChecker
      required_movement_radius: 0.5
      movement_time_allowance: 30.0  # A boat is slow to turn about and to gather way.
    goal_checker:
      plugin: nav2_controller::SimpleGoalChecker
      xy_goal_tolerance: 1.0  # Well within the planner's arrival_radius.
      yaw_goal_tolerance: 3.2  # Any heading.
      stateful: false  # A boat that has arrived may drift off again.
    FollowPath:
      plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController
      desired_linear_vel: 1.5  # The planner's speed.
      lookahead_dist: 5.0
      transform_tolerance: 1.0
      approach_velocity_scaling_dist: 6.0
      min_approach_linear_velocity: 0.5  # More than the current.
      regulated_linear_scaling_min_radius: 4.0
      regulated_linear_scaling_min_speed: 0.6
      use_cost_regulated_linear_velocity_scaling: false
      use_collision_detection: true
      max_allowed_time_to_collision_up_to_carrot: 3.0
      use_rotate_to_heading: true  # false for a rudder
      rotate_to_heading_min_angle: 1.0
      rotate_to_heading_angular_vel: 0.6
      max_angular_accel: 2.0
      allow_reversing: false

/**/local_costmap/local_costmap:
  ros__parameters:
    global_frame: odom
    robot_base_frame: base_link
    transform_tolerance: 1.0
    update_frequency: 5.0
    publish_frequency: 1.0
    rolling_window: true
    width: 40
    height: 40
    resolution: 0.25
    robot_radius: 1.0
    plugins: [obstacle_layer, inflation_layer]
    obstacle_layer:
      plugin: nav2_costmap_2d::ObstacleLayer
      observation_sources: scan
      scan:
        topic: /scan
        data_type: LaserScan
        marking: true
        clearing: true
        inf_is_valid: true  # Open water gives no echo, and has to clear what waves have marked.
        max_obstacle_height: 3.0
        obstacle_max_range: 15.0
        raytrace_max_range: 20.0
    inflation_layer:
      plugin: nav2_costmap_2d::InflationLayer
      inflation_radius: 2.5
      cost_scaling_factor: 1.5
