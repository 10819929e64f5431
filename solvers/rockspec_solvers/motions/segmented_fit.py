"""From a record to a `segmented` model. Genovese and Muscolino, section 4.2."""

import math
from collections.abc import Sequence

import numpy as np

from rockspec.declaring.forms import ListOf
from rockspec.declaring.keys import positive, quantity_form
from rockspec.errors import InputError, located
from rockspec.model.motions.segmented import MOST_WINDOWS, Segmented, Window
from rockspec.results.figures import series
from rockspec.results.motions import Comparison, SegmentedFit
from rockspec.units import Array, Mask, Quantity, value_in
from rockspec_solvers.motions.measures import energy_times, running_integral
from rockspec_solvers.motions.segmented import SegmentedProcess
from rockspec_solvers.motions.synthesis import MODELS, Model
from rockspec_solvers.motions.waveform import Motion, waveform

FEWEST_CROSSINGS = 3  # in a window that is found
MOST_CANDIDATES = 400
COMPARED_SAMPLES = 100
NOTABLE_LAG = 0.25  # of the total intensity, between the record's build-up and the model's


def _rising(values: Array) -> Mask:
    """Marks the sample before each rise through zero."""
    return np.asarray((values[..., :-1] < 0) & (values[..., 1:] >= 0))


def find_windows(crossings: Array, duration: float) -> list[float]:
    """Ends of the spans in which the cumulative count of up-crossings has one slope.

    The intervals between crossings are taken as gamma-distributed, with a mean for each span. The spans are those of
    the greatest likelihood, less Schwarz's penalty for each.
    """
    times = np.concatenate([[0.0], crossings[1:-1], [duration]])
    intervals = np.diff(times)
    # Neighbouring intervals give the scatter within a span, whatever the spans are.
    scatter = np.mean((np.diff(intervals) / (intervals[1:] + intervals[:-1])) ** 2) if intervals.size > 1 else 1.0
    shape, penalty = max((1 / max(scatter, 0.01) - 1) / 2, 0.5), 1.5 * math.log(times.size)
    places = np.unique(np.linspace(0, intervals.size, MOST_CANDIDATES).astype(int))
    while True:
        best, previous = np.zeros(places.size), np.zeros(places.size, int)
        for end in range(1, places.size):
            counts, spans = places[end] - places[:end], times[places[end]] - times[places[:end]]
            costs = np.where(
                counts >= FEWEST_CROSSINGS, best[:end] + shape * counts * np.log(spans / counts) + penalty, np.inf
            )
            best[end], previous[end] = costs.min(), costs.argmin()
        ends = [places.size - 1]
        while previous[ends[-1]]:
            ends.append(int(previous[ends[-1]]))
        if len(ends) <= MOST_WINDOWS // 4:
            return [float(times[places[end]]) for end in reversed(ends)]
        penalty *= 1.5


def fit_segmented(motion: Motion, until: Sequence[Quantity] | None = None) -> SegmentedFit:
    """`until` gives the ends of the windows, the last of which may be left out. By default they are found."""
    record = waveform(motion)
    values, step = record.acceleration, record.time_step
    time: Array = np.arange(values.size, dtype=np.float64) * step
    crossings = time[:-1][_rising(values)]
    maxima = time[1:-1][(values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:])]
    if crossings.size < FEWEST_CROSSINGS:
        raise InputError(f"the record rises through zero {crossings.size} times; a fit needs {FEWEST_CROSSINGS}")
    if until is None:
        ends = find_windows(crossings, float(time[-1]))
    else:
        with located("until"):
            given = [value_in(end, "s") for end in ListOf(quantity_form("time", positive)).convert(until)]
            if max(given) > time[-1] + step or sorted(set(given)) != given:
                raise InputError(f"must be rising times within the record's {time[-1]:g} s")
        ends = [*(end for end in given if end < time[-1] - step / 2), float(time[-1])]
    ends = [float(f"{end:.10g}") for end in ends]
    edges = np.array([0.0, *ends[:-1], math.inf]) - step / 1000
    up_crossings, peaks = np.histogram(crossings, edges)[0], np.histogram(maxima, edges)[0]
    if not up_crossings.all():
        raise InputError(f"the window until {ends[up_crossings.argmin()]:g} s has no up-crossing", "until")
    peaks = np.maximum(peaks, up_crossings)  # the last crossing's peak may fall in the next window

    intensity, strong = running_integral(values**2, step), energy_times(record, [0.05, 0.75])
    model = Segmented(
        time_step=Quantity(step, "s"),
        total_intensity=Quantity(float(f"{intensity[-1]:.7g}"), "m^2/s^3"),
        strong_motion=tuple(Quantity(float(f"{instant:.10g}"), "s") for instant in strong),
        windows=tuple(
            Window(until=Quantity(end, "s"), up_crossings=rises, peaks=tops)
            for end, rises, tops in zip(ends, up_crossings.tolist(), peaks.tolist(), strict=True)
        ),
    )
    samples = SegmentedProcess(model).draw(0, 0, COMPARED_SAMPLES)
    built_up = np.array([running_integral(sample**2, step) for sample in samples])
    counted = np.cumsum(_rising(samples), axis=1)
    lag = np.abs(built_up.mean(axis=0) - intensity).max() / intensity[-1]
    warnings = []
    if lag > NOTABLE_LAG:
        warnings.append(
            f"the model's intensity builds up differently from the record's, by up to {100 * lag:.0f} % of the total"
        )
    return SegmentedFit(
        total_intensity=model.total_intensity,
        strong_motion=series(strong, "s"),
        until=series(ends, "s"),
        up_crossings=tuple(up_crossings.tolist()),
        peaks=tuple(peaks.tolist()),
        warnings=tuple(warnings),
        model=model,
        comparisons=tuple(
            Comparison(
                title=title,
                across="Time (s)",
                up=up,
                x=x,
                record=own,
                model=drawn.mean(axis=0),
                spread=drawn.std(axis=0),
            )
            for title, up, x, own, drawn in (
                ("Cumulative intensity", "∫ a² dt (m²/s³)", time, intensity, built_up),
                ("Cumulative up-crossings", "Count", time[:-1], np.cumsum(_rising(values), dtype=float), counted),
            )
        ),
    )


@MODELS.register(Segmented)
def _model(spec: Segmented, record: Motion | None = None) -> Model:
    if record is None:
        return Model(SegmentedProcess(spec))
    fit = fit_segmented(record)
    return Model(
        SegmentedProcess(fit.model.changed(azimuth=spec.azimuth, horizontal_components=spec.horizontal_components)),
        fit,
        fit.warnings,
    )
