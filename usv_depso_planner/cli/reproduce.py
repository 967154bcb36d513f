"""`usv-depso reproduce`."""

import argparse

from ..display import picture
from ..errors import InputError
from ..formats.text.atomic import write_atomically
from ..reproduction.experiments import Experiments
from ..reproduction.figures import routes_and_convergence
from .console import ProgressBar


def run(arguments: argparse.Namespace) -> None:
    folder = arguments.output
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
    experiments = Experiments(quick=arguments.quick)
    with ProgressBar() as progress:
        experiments.run(lambda share: progress("reproducing", share))
    tables = "\n\n".join(experiments.tables()) + "\n"
    print(tables)
    write_atomically(folder / "tables.md", tables.encode())
    for number, points in ((7, 30), (8, 50)):
        picture.save(routes_and_convergence(experiments, points), folder / f"figure-{number}.png")
    print(f"Wrote tables.md, figure-7.png and figure-8.png in {folder}")
