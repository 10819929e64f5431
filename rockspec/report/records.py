"""The figure of `rockspec record`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rockspec.display import engineers
from rockspec.report.colours import colour
from rockspec.report.plotting import legend, panels, plain_log_ticks, plot_over_time
from rockspec.results.records import ChannelDescription

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def record_figure(channels: list[ChannelDescription]) -> Figure:
    """Acceleration, velocity and displacement of each channel, over their spectra."""
    figure, grid = panels(4, 1, 9.0, height_ratios=[1, 1, 1, 1.8])
    traces, spectra = [row[0] for row in grid[:3]], grid[3][0]
    lines = {}
    for index, channel in enumerate(channels):
        for axes, name in zip(traces, ("acceleration", "velocity", "displacement"), strict=True):
            plot_over_time(
                axes, channel.traces.time, getattr(channel.traces, name), name.capitalize(), color=colour(index), lw=0.6
            )
            axes.set_xlim(0, max(other.duration.magnitude for other in channels))
        assert channel.spectrum is not None
        values, unit = engineers(channel.spectrum.pseudo_acceleration)
        (lines[channel.name],) = spectra.semilogx(channel.spectrum.periods.magnitude, values, color=colour(index))
        spectra.set_ylabel(f"Pseudo-acceleration, {100 * channel.spectrum.damping_ratio:g} % damping ({unit})")
    traces[-1].set_xlabel("Time (s)")
    spectra.set(xlabel="Period (s)", ylim=(0, None))
    plain_log_ticks(spectra.xaxis)
    legend(spectra, lines)
    return figure
