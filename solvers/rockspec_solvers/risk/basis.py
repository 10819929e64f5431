"""What every sampled verdict rests on, and what can stand in its way."""

import math

import numpy as np

from rockspec.declaring.specs import slips_in
from rockspec.display import shown
from rockspec.model.intensity import Measure
from rockspec.model.limit_states import LimitState
from rockspec.model.motions.spectra import DesignPoint
from rockspec.results.verdicts import Basis, Doubt
from rockspec.units import Quantity
from rockspec_solvers.dynamics.base import Dynamics, Peaks
from rockspec_solvers.motions.compatible import SpectrumCompatibleProcess
from rockspec_solvers.motions.measures import pgv
from rockspec_solvers.motions.synthesis import Process, drawn
from rockspec_solvers.statistics.hazard import HazardCurve

FARTHEST_APART = 1.6  # in intensity, between a spectrum and its hazard; an importance factor is at most 1.5
NO_SHAKING = 1e-9
LEAST_CONFIDENCE = 0.9
OUTSIDE_MODEL = Doubt(
    "It misses the target if the runs that the model cannot follow, where it slides, lifts off or does not settle, "
    "count as failures.",
    "Hold it in place with anchors, or assess it with a model that follows those runs.",
)


def basis_of(dynamics: Dynamics, name: str, state: LimitState, process: Process | None) -> Basis:
    slips = list(slips_in(state, f"limit_states.{name}"))
    if process is not None:
        slips += slips_in(process.spec, "ground_motion")
    return Basis(dynamics.system.assumptions(), (*dynamics.doubts, *map(Doubt.of_slip, slips)))


def confidence_doubts(confidence: float) -> list[Doubt]:
    if confidence >= LEAST_CONFIDENCE:
        return []
    return [Doubt(f"Bounds at a confidence of {100 * confidence:g} % are too weak to sign.", "Leave out `confidence`.")]


def doubts_of(peaks: Peaks) -> list[Doubt]:
    return [Doubt(*doubt) for doubt in peaks.doubts]


def worse_reading(dynamics: Dynamics) -> tuple[Dynamics, Doubt] | None:
    """The solver for what the system leaves unsaid at its worst, and what to say if that misses the target."""
    reading = dynamics.system.worse_reading()
    if reading is None:
        return None
    return dynamics.at_worst(reading.system), Doubt(f"It misses the target if {reading.unsaid}.", reading.next_step)


def travel_words(travel: float) -> str:
    if math.isinf(travel):
        return "The isolator's travel has no limit here, and these motions do not bound the travel that it needs."
    return f"The isolator must be free to travel {shown(Quantity(travel, 'm'))} each way, to meet the same target."


def contradiction(process: Process | None, hazard: HazardCurve, measure: Measure) -> Doubt | None:
    """Between a design spectrum and a hazard curve that are meant for one site."""
    if not isinstance(process, SpectrumCompatibleProcess):
        return None
    if measure.name == "pgv":
        own = float(np.mean([pgv(motion) for motion in drawn(process, 0, 32)]))
    elif measure.damping_ratio in (None, process.spec.spectrum.damping_ratio):
        own = process.intensity(measure)
    else:
        return None
    return disagreement(process.spec.spectrum.design_point(), own, hazard, measure)


def disagreement(point: DesignPoint, own: float, hazard: HazardCurve, measure: Measure) -> Doubt | None:
    """`own` is the spectrum's intensity."""
    for years, side in ((point.longest, 1), (point.shortest, -1)):
        level = hazard.level_at(1 / years)
        if (own / point.share / max(level, NO_SHAKING)) ** side > FARTHEST_APART:
            spectrum, curve = (shown(Quantity(value, measure.unit)) for value in (own, level))
            return Doubt(
                f"The spectrum and the hazard disagree: the spectrum has a {measure} of {spectrum}, and the hazard "
                f"{curve} at a return period of {years:,g} years. The hazard alone sets the strength of the shaking.",
                "Correct the one that is wrong, so that both describe the same site.",
            )
    return None
