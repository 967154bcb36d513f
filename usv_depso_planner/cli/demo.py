"""`usv-depso demo`."""

import argparse
import sys

from ..errors import InputError
from ..formats.text.atomic import check_destination
from ..ros import require_ros
from .arguments import PICTURES
from .console import ProgressBar


def run(arguments: argparse.Namespace) -> None:
    if arguments.output.suffix.lower() not in PICTURES:
        raise InputError(f"cannot write {arguments.output}: a picture ends in {' '.join(PICTURES)}")
    check_destination(arguments.output)
    require_ros()
    from ..ros import demo

    print("Starting real nodes. The first time, they take a while to compile.", file=sys.stderr)
    if arguments.sail:
        with ProgressBar() as progress:
            demo.sail_example(arguments.output, progress)
    else:
        demo.plan_example(arguments.output)
    print(f"Wrote {arguments.output}")
