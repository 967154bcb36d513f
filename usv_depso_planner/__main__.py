"""`python -m usv_depso_planner` is the `usv-depso` command."""

from .cli import command

command()
