"""What the command does to its own process: a quick start, a quiet Ctrl-C and a quick end."""

import atexit
import gc
import io
import logging
import os
import sys

from rockspec.cli.interrupts import stop_at_once, watch_for_ctrl_c

YOUNG_OBJECTS = 1_000_000  # between collections. Imports make many objects and almost no garbage


class _Notices(logging.Handler):
    """Prints what the library logs, above any progress bar."""

    def emit(self, record: logging.LogRecord) -> None:
        from rockspec.cli.terminal import say

        say((record.getMessage(), "dim"), stderr=True)


def main() -> None:
    watch_for_ctrl_c()
    gc.set_threshold(YOUNG_OBJECTS)
    atexit.register(gc.freeze)  # which spares the last collection
    os.environ.setdefault("NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING", "1")  # it colours thousands that nobody sees
    try:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="replace")  # a console without Greek letters still gets its numbers
        logging.getLogger("rockspec").addHandler(_Notices())
        logging.getLogger("matplotlib").setLevel(logging.ERROR)  # it copes without a home folder, but says so at length
        from rockspec.cli.app import app

        app(prog_name="rockspec")
    except KeyboardInterrupt:
        stop_at_once()
