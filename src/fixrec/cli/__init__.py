"""The `fixrec` command."""

import io
import os
import sys
from collections.abc import Sequence

from fixrec.cli.arguments import parser
from fixrec.cli.terminal import complain, meter
from fixrec.errors import FixrecError, ReadError, WriteError


def main(arguments: Sequence[str] | None = None) -> int:
    """Exits with 1 for a bad file, and with 2 for wrong usage."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    args = parser().parse_args(arguments)
    try:
        status: int = args.run(args)
        meter.clear()
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exiting flushes again
        return 141
    except KeyboardInterrupt:
        meter.clear()
        return 130
    except (FixrecError, ImportError, OSError) as error:
        complain(error)
        return 1 if isinstance(error, ReadError | WriteError) and args.command != "diff" else 2
    return status
