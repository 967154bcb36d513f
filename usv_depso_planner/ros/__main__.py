"""`python -m usv_depso_planner.ros EXECUTABLE`, which works wherever the scripts are installed."""

import sys

from . import follower_node, planner_node, sim_node

{node.__name__: node for node in (planner_node, follower_node, sim_node)}[sys.argv.pop(1)]()
