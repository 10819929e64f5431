"""A design code's check of a block: its force, the statics, and what else a `pass` needs."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import cast

import numpy as np
from attrs import frozen

from rockspec.declaring.fields import fields_of
from rockspec.declaring.specs import slips_in
from rockspec.display import shown
from rockspec.errors import InputError
from rockspec.model.analyses.codes import AnyCode, CodeCheck
from rockspec.model.hazard import HazardTable, PowerLaw
from rockspec.model.intensity import Measure
from rockspec.model.motions.design_spectra import design_accelerations
from rockspec.model.systems.base import System
from rockspec.model.systems.blocks import WHOLE_ANCHORAGE, Block, capacities_step
from rockspec.model.systems.bolts import Bolts
from rockspec.model.systems.supports import LOW_FRICTION, Anchors, SlidingIsolator, Winkler
from rockspec.results import verdicts
from rockspec.results.analyses.codes import CodeKind, CodeResult
from rockspec.results.figures import estimate
from rockspec.results.verdicts import BEST_FIRST, Basis, Decided, Doubt
from rockspec.units import GRAVITY, Quantity
from rockspec_solvers.codes.bolts import bolt_statics
from rockspec_solvers.codes.forces import FORCES, Actions, Sheet, kilo
from rockspec_solvers.codes.statics import Statics, statics
from rockspec_solvers.dynamics.jobs import ANALYSIS_SOLVERS, AnalysisSolver, Job
from rockspec_solvers.motions.compatible import SpectrumCompatibleProcess
from rockspec_solvers.risk.sites import curve_of

HIGHEST_BEHAVIOUR_FACTOR = 2.0  # EN 1998-1, Table 4.4
LEAST_DUCTILITY = 2.0  # of anchors that are to justify one
FARTHEST_BELOW = 2.5  # by which the check's shaking may be weaker than the case's
ROUNDING = 1.02  # likewise, where the site gives the very same key
_PLANAR = "The force acts across the width, and the block is no weaker in the other direction."
_BOTH_WAYS = "The force acts along the width, and then along the depth. The figures are for the {}, which governs."
_ANY_WAY = "The force acts in the direction that is worst for each bolt."
_ISOLATED = Doubt(
    "The code's force is for a component that is not isolated.",
    "Assess it by its risk, which also gives the travel that the isolator needs.",
)
_NOT_FASTENED = (
    "The block does not overturn, but clause 13.4 asks for positive fastening and counts no friction. "
    "Anchor it, or declare an `exemption`."
)


def _brittleness(block: Block) -> str | None:
    """Its anchors in words, if they have no ductility."""
    if isinstance(block.support, Bolts):
        return None if block.support.brittleness is None else f"Brittle bolts ({block.support.brittleness})"
    if block.anchors is not None and block.anchors.ductility < LEAST_DUCTILITY:
        return f"Anchors with a ductility below {LEAST_DUCTILITY:g}"
    return None


def _allowed_reduction(block: Block) -> tuple[float, str]:
    """The largest behaviour factor that may stand behind a `pass`, and why."""
    if block.anchors is None:
        return 1.0, "A free block has no ductility, so its force cannot be divided by a behaviour factor."
    if brittle := _brittleness(block):
        return 1.0, f"{brittle} do not justify a behaviour factor."
    return HIGHEST_BEHAVIOUR_FACTOR, f"The code gives no element a behaviour factor above {HIGHEST_BEHAVIOUR_FACTOR:g}."


def _statics(block: Block, acts: Actions, resistance_factor: float, sheet: Sheet) -> Statics:
    if isinstance(block.support, Bolts):
        return bolt_statics(block, block.support, acts, resistance_factor, sheet)
    return statics(block, acts, resistance_factor, sheet)


def _severity(result: CodeResult) -> tuple[int, float]:
    return BEST_FIRST.index(result.verdict or "pass"), math.inf if result.utilisation is None else result.utilisation


def _doubts(block: Block, acts: Actions, found: Statics) -> Iterator[Doubt]:
    if isinstance(block.support, Winkler):
        yield Doubt(
            "The code's statics take the base as rigid, and a flexible one holds less.", "Assess it by its risk."
        )
    if isinstance(block.support, Bolts) and block.support.missing_capacities and found.bolts is not None:
        tension, shear = max(bolt.tension for bolt in found.bolts), max(bolt.shear for bolt in found.bolts)
        yield Doubt(
            f"The steel holds, but the concrete is not checked. One bolt must carry {shown(tension, 4)} in tension and "
            f"{shown(shear, 4)} in shear.",
            capacities_step(block.support),
        )
    if (brittle := _brittleness(block)) and acts.overstrength == 1 and acts.elastic is not None:
        step = "Set `overstrength` to the component's Ω₀."
        if acts.brittle_needs_overstrength or isinstance(block.support, Bolts):
            yield Doubt(f"{brittle} must hold the force with its overstrength.", step)
        elif acts.elastic > acts.horizontal:
            yield Doubt(f"{brittle} do not justify Rp without an overstrength.", step)
    allowed, reason = _allowed_reduction(block)
    if acts.reduction > allowed:
        yield Doubt(reason, f"Set `behaviour_factor = {allowed:g}`.")
    if found.interaction > 1:
        reason = f"The anchors hold tension and shear each alone, but together these come to {found.interaction:.2f}."
        yield Doubt(reason, "Choose stronger bolts, or give their `support.shear_strength` if it is higher.")
    free = block.anchors is None
    if free and acts.elastic is not None and found.tipping * acts.elastic > found.resisting * acts.horizontal:
        yield Doubt("A free block has no ductility, and without Rp the force overturns it.", "Assess it by its risk.")
    if free and block.friction is None and acts.exemption is None and acts.horizontal > LOW_FRICTION * acts.holding:
        reason = f"The block slides unless its friction is at least {acts.horizontal / acts.holding:.2f}."
        yield Doubt(reason, "Give the block's `friction`.")


@ANALYSIS_SOLVERS.register(CodeCheck)
@frozen
class CodeCheckSolver(AnalysisSolver):
    """Checks a block by statics, under a code's force."""

    analysis: AnyCode

    def __attrs_post_init__(self) -> None:
        self.analysis.from_site(None)

    def run(self, job: Job, hazard: HazardTable | PowerLaw | None) -> CodeResult:
        block = job.system_as(Block)
        building = None if block.floor is None else job.systems[block.floor.building]
        return self._check(block, building, [*job.basis.doubts, *self._contradictions(job)])

    def solve(self, block: Block, building: System | None = None) -> CodeResult:
        """`building` is the one that the block's `floor` names. Without it, that floor is taken to be the roof."""
        return self._check(block, building, [])

    def _contradictions(self, job: Job) -> Iterator[Doubt]:
        """Where the case's own spectrum or hazard is far stronger than the shaking of the check."""
        key, own, point = self.analysis.ground()
        others = {}
        if isinstance(job.motions, SpectrumCompatibleProcess):
            others["spectrum"] = job.motions.intensity(Measure("pga"))
        if not job.common.from_spectrum and (hazard := job.common.curve(Measure("pga"))):
            others["hazard"] = point.share * curve_of(hazard).level_at(1 / point.shortest)
        limits = dict.fromkeys(others, FARTHEST_BELOW)
        if job.spectrum is not None:
            others["site"], limits["site"] = float(design_accelerations(job.spectrum, np.zeros(1))[0]), FARTHEST_BELOW
            if values := self.analysis.site_values(job.spectrum):
                others["site"], limits["site"] = self.analysis.changed(**values).ground()[1], ROUNDING
        for name, pga in others.items():
            if pga > limits[name] * own:
                stated, expected = (shown(Quantity(value, "m/s^2")) for value in (own, pga))
                yield Doubt(
                    f"The check is for a PGA of {stated}, but the case's {name} has {expected}.",
                    f"Correct `{key}` or the {name}, so that both describe the same site.",
                )

    def _check(self, block: Block, building: System | None, doubts: Sequence[Doubt]) -> CodeResult:
        """A box is checked in both directions, and the worse one is given."""
        if block.is_planar:
            return self._along(block, building, doubts, _PLANAR)
        if isinstance(block.support, Bolts):
            return self._along(block, building, doubts, _ANY_WAY)
        along = {"width": block, "depth": block.turned()}
        both = [self._along(one, building, doubts, _BOTH_WAYS.format(name)) for name, one in along.items()]
        return max(both, key=_severity)

    def _along(self, block: Block, building: System | None, doubts: Sequence[Doubt], direction: str) -> CodeResult:
        code, body, sheet = self.analysis, block.body(), Sheet()
        if works := code.needs_instead(block):
            raise InputError(f"{code.kind} runs on {works}")
        weight = body.mass * GRAVITY
        numbers = f"{body.mass:.6g} kg × g" if block.weight is None else kilo(weight)
        sheet.note("Weight W", "statics", "m g", numbers, weight, "N")
        height_ratio, where = self._height_ratio(block, building, sheet)
        acts = FORCES.of(code)(code, weight, height_ratio, sheet)
        found = _statics(block, acts, code.resistance_factor, sheet)
        return CodeResult(
            kind=cast(CodeKind, code.kind),
            horizontal_force=estimate(acts.horizontal, "N"),
            vertical_force=estimate(acts.vertical, "N"),
            uplift_acceleration=estimate(GRAVITY * min(body.arm(1), body.arm(-1)) / body.centre_height, "m/s^2"),
            overturning_moment=estimate(found.tipping, "N*m"),
            resisting_moment=estimate(found.resisting, "N*m"),
            anchor_tension=estimate(found.tension, "N"),
            anchor_shear=estimate(found.shear, "N"),
            bolt_tension=max((bolt.tension for bolt in found.bolts or ()), default=None),
            bolt_shear=max((bolt.shear for bolt in found.bolts or ()), default=None),
            bolt_interaction=max((bolt.interaction for bolt in found.bolts or ()), default=None),
            bolts=found.bolts,
            height_ratio=height_ratio,
            utilisation=estimate(found.governing[0]),
            steps=tuple(sheet),
            warnings=(),
            **fields_of(self._decide(block, acts, found, (direction, where), doubts)),
        )

    def _height_ratio(self, block: Block, building: System | None, sheet: Sheet) -> tuple[float, str]:
        """The ratio, and a sentence on where it comes from."""
        given = self.analysis.height_ratio
        if block.floor is None:
            return given, f"The block stands at a height ratio of {given:g}" + ("." if given else ", on the ground.")
        level = block.floor.level
        floors = level if building is None else building.floor_count
        formula, numbers = "max(floor / floors, ratio given)", f"max({level} / {floors}, {given:g})"
        ratio = sheet.note("Height ratio z/h", "statics", formula, numbers, max(level / floors, given))
        if given > level / floors:
            return ratio, f"The height ratio is the {given:g} given, which is above that of the block's floor."
        return (
            ratio,
            f"The height ratio of {ratio:.3g} is that of floor {level} of {floors}, with storeys of one height.",
        )

    def _decide(
        self, block: Block, acts: Actions, found: Statics, assumed: tuple[str, ...], doubts: Sequence[Doubt]
    ) -> Decided:
        if isinstance(block.support, SlidingIsolator):
            return verdicts.not_applicable(_ISOLATED)
        basis = Basis(assumed)
        basis = basis.doubting(*map(Doubt.of_slip, chain(slips_in(block), slips_in(self.analysis))))
        basis = basis.doubting(*doubts, *_doubts(block, acts, found))
        if block.uncertain:
            basis = basis.assuming("Uncertain properties have the values given, without their scatter.")
        breach = None
        if isinstance(block.support, Anchors):
            basis = basis.assuming(WHOLE_ANCHORAGE, "The bolts of both sides share the shear, and friction takes none.")
        elif isinstance(block.support, Bolts):
            basis = basis.assuming(*block.support.assumptions(), "Friction takes none of the shear.")
        elif acts.needs_fastening:
            breach = _NOT_FASTENED
        elif acts.exemption is not None:
            basis = basis.assuming(f"It needs no fastening, as the case declares: {acts.exemption}")
        allowed, reason = _allowed_reduction(block)
        if acts.reduction > allowed:
            full = acts._replace(horizontal=acts.horizontal * acts.reduction / allowed)
            used, check = _statics(block, full, self.analysis.resistance_factor, Sheet()).governing
            if used > 1:
                breach = f"{reason} With {allowed:g}, the utilisation in {check} is {used:.2f}."
        return verdicts.on_utilisation(*found.governing, basis, breach=breach)
