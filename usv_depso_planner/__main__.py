"""`python -m usv_depso_planner` is the `usv-depso` command."""

import sys

from .cli import main

sys.exit(main())
