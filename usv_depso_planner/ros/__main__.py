"""`python -m usv_depso_planner.ros EXECUTABLE`, which works wherever the scripts are installed."""

import sys

getattr(sys.modules[__package__], sys.argv.pop(1))()
