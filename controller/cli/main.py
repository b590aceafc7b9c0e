"""The entry point: runs a command, and turns its failures into messages and exit statuses."""

import importlib
import io
import logging
import os
import sys
from collections.abc import Sequence

from controller.cli.arguments import build_parser
from controller.core.errors import GaugeError, InputError, NotFound, OutOfRange
from controller.core.text import printable

BAD_INPUT, ERROR = 2, 3
_MOST_PROBLEMS_SHOWN = 100
log = logging.getLogger("controller")


def main(argv: Sequence[str] | None = None) -> int:
    try:
        _use_utf8()
        args = build_parser().parse_args(argv)
        _start_logging(args.verbose)
        module, function = args.function.split(":")
        status: int = getattr(importlib.import_module(f"controller.cli.{module}"), function)(args)
        sys.stdout.flush()
    except InputError as error:
        more = len(error.problems) - _MOST_PROBLEMS_SHOWN
        shown = [*map(str, error.problems[:_MOST_PROBLEMS_SHOWN]), *([f"... and {more} more"] if more > 0 else [])]
        print(*map(printable, shown), sep="\n", file=sys.stderr)
        return BAD_INPUT
    except GaugeError as error:
        print(f"gaugectl: {printable(str(error))}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, NotFound | OutOfRange) else ERROR
    except KeyboardInterrupt:
        print("gaugectl: interrupted", file=sys.stderr)
        return ERROR
    except OSError as error:
        return _explain_os_error(error)
    except Exception:
        # Python's own status for this is 1, which would read as a part that was measured and failed.
        log.exception("a fault in gaugectl")
        return ERROR
    return status


def _explain_os_error(error: OSError) -> int:
    if not isinstance(error, BrokenPipeError):
        print(f"gaugectl: {printable(str(error))}", file=sys.stderr)
    try:
        sys.stdout.flush()
    except OSError:
        # Otherwise Python tries again as it exits, and complains.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return ERROR


def _use_utf8() -> None:
    """Redirected output would otherwise be in the host's code page, which may lack µ, Ω or a part's name."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def _start_logging(verbose: bool) -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", level=logging.ERROR)
    log.setLevel(logging.DEBUG if verbose else logging.WARNING)
