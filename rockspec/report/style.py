"""matplotlib's settings, and the figure that shows itself in a notebook."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

import matplotlib
from matplotlib.figure import Figure

from rockspec.report.colours import GREY

_STYLE = {
    "font.size": 9,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "text.parse_math": False,  # a user's "$" is a dollar
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "rockspec",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "grid.color": "#e6e9ee",
    "legend.frameon": False,
    "lines.linewidth": 1.4,
}


class Plot(Figure):
    """Shows itself in a notebook, without pyplot."""

    def to_svg(self) -> str:
        buffer = io.StringIO()
        with styled():
            self.savefig(buffer, format="svg", dpi=130, metadata={"Date": None, "Creator": None})
        return buffer.getvalue()

    _repr_svg_ = to_svg


@contextmanager
def styled() -> Iterator[None]:
    with matplotlib.rc_context(cast(Any, _STYLE)), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")  # the browser has the fonts
        yield
