"""The `usv-depso` command. Results go to stdout; progress, warnings and errors to stderr."""

import gc
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from ..errors import NoRouteError, PlannerError

BAD_INPUT, NO_ROUTE, INTERRUPTED, PIPE_CLOSED = 2, 3, 130, 141


def command() -> NoReturn:
    """The executable. Garbage collection would take a third of a short run, so it is put off."""
    gc.set_threshold(1_000_000)
    status = main()
    gc.freeze()
    sys.exit(status)


def main(argv: Sequence[str] | None = None) -> int:
    logging.basicConfig(format="%(message)s")
    if hasattr(sys.stdout, "reconfigure"):  # A name may not fit the terminal's encoding.
        sys.stdout.reconfigure(errors="replace")
    try:
        from .arguments import parse  # Ctrl-C may come while this loads.

        arguments = parse(sys.argv[1:] if argv is None else argv)
        # Each command is a module of its own, and loads only what it needs.
        import_module(f".{arguments.command}", __name__).run(arguments)
        sys.stdout.flush()
    except PlannerError as error:
        print(f"error: {error}", file=sys.stderr)
        return NO_ROUTE if isinstance(error, NoRouteError) else BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    return 0
