"""The fe-buckle command. It exits with 0 when done, 1 if stopped short, and 2 for bad input."""

import gc
import logging
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from fe_buckle.cli.arguments import parser
from fe_buckle.cli.startup import defer_unused_modules
from fe_buckle.errors import InputError, MissingLibraryError

DONE, STOPPED, BAD_INPUT = 0, 1, 2


class _Progress(logging.Handler):
    """Progress goes to standard output, and warnings to standard error."""

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            _say(f"Warning: {record.getMessage()}", error=True)
        else:
            _say(record.getMessage())


def _say(text: str, *, error: bool = False) -> None:
    stream = sys.stderr if error else sys.stdout
    encoding = stream.encoding or "utf-8"
    try:
        print(text.encode(encoding, "replace").decode(encoding), file=stream, flush=True)
    except BrokenPipeError:  # a reader such as `head` has left, and the analysis goes on
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def _progress(quiet: bool) -> Iterator[None]:
    logger, handler = logging.getLogger("fe_buckle"), _Progress()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.WARNING if quiet else logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parser().parse_args(argv)
    defer_unused_modules()
    try:
        with _progress(arguments.quiet):
            result = arguments.command(arguments)
    except InputError as error:
        _say(f"Error: {error}", error=True)
        return BAD_INPUT
    except MissingLibraryError as error:
        _say(f"Error: {error}", error=True)
        return STOPPED
    except OSError as error:
        _say(f"Error: the results could not all be written: {error}", error=True)
        return STOPPED
    except KeyboardInterrupt:
        _say(
            "The work was interrupted. Every converged step or finished case is saved.", error=True
        )
        return STOPPED
    if result is None:
        return DONE
    _say(f"\n{result}" + (f"\nResults are in {result.folder}" if result.folder else ""))
    return DONE if result.completed else STOPPED


def entry() -> None:
    # A job scheduler's request to end is treated like Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Collecting while numba and SciPy load, and again as they unload, would cost 0.3 s.
    gc.set_threshold(200_000)
    code = main()
    gc.freeze()
    sys.exit(code)
