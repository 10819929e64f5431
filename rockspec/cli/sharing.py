"""Shares the drawing of a report's figures among copies of the command's process, since matplotlib holds the GIL."""

import json
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from rockspec.cli.interrupts import ctrl_c_held_back
from rockspec.report.document import Document
from rockspec.report.page import render
from rockspec.report.plotting import Picture

MOST_PROCESSES = 8


def _draw_and_leave(pictures: Sequence[Picture], reading: int, writing: int) -> NoReturn:
    try:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        os.close(reading)
        drawn = [picture.to_svg() for picture in pictures]
        with open(writing, "w", encoding="ascii") as pipe:
            json.dump(drawn, pipe)
    finally:
        os._exit(0)  # nothing that belongs to the command may be flushed or cleaned up from here


class _Copy:
    """A forked process that draws some pictures, and sends them back as SVG."""

    def __init__(self, pictures: Sequence[Picture]) -> None:
        self._pictures, self._process = pictures, 0
        self._reading, writing = os.pipe()
        with ctrl_c_held_back(), suppress(OSError):
            self._process = os.fork()
            if self._process == 0:
                _draw_and_leave(pictures, self._reading, writing)
        os.close(writing)

    def drawn(self) -> list[str]:
        """If the process failed or never began, they are drawn here, so an error is raised as usual."""
        with open(self._reading, encoding="ascii") as pipe:
            answer = pipe.read()
        if self._process:
            with suppress(ChildProcessError):  # a caller that ignores SIGCHLD leaves none to wait for
                os.waitpid(self._process, 0)
        try:
            return list(json.loads(answer))
        except ValueError:
            return [picture.to_svg() for picture in self._pictures]


def _can_fork() -> bool:
    """A copy would wait for ever on a lock that another thread holds. The libraries of macOS do not survive a fork."""
    return sys.platform == "linux" and len(sys._current_frames()) == 1


def render_shared(document: Document, workers: int) -> str:
    """The same page as that of `render`."""
    pictures = {place: block for place, block in enumerate(document.blocks) if isinstance(block, Picture)}
    count = min(workers, len(pictures), MOST_PROCESSES)
    if count < 2 or not _can_fork():
        return render(document)
    own, *shares = (list(pictures)[first::count] for first in range(count))
    copies = [_Copy([pictures[place] for place in share]) for share in shares]
    drawn = {place: pictures[place].to_svg() for place in own}
    for share, copy in zip(shares, copies, strict=True):
        drawn |= zip(share, copy.drawn(), strict=True)
    blocks = list(document.blocks)
    for place, svg in drawn.items():
        blocks[place] = pictures[place]._replace(content=svg)
    return render(document._replace(blocks=blocks))
