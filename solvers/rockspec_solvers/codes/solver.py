"""Overturning, anchor tension and utilisation under a code's force."""

import math
from typing import cast

from attrs import frozen

from rockspec.errors import InputError
from rockspec.model.analyses.codes import AnyCode, CodeCheck
from rockspec.model.hazard import HazardTable, PowerLaw
from rockspec.model.systems.blocks import Block
from rockspec.model.systems.supports import Anchors, SlidingIsolator
from rockspec.results import verdicts
from rockspec.results.analyses.codes import CodeKind, CodeResult
from rockspec.results.figures import estimate
from rockspec.units import GRAVITY, value_in
from rockspec_solvers.codes.forces import FORCES, Actions, Sheet, kilo
from rockspec_solvers.dynamics.jobs import ANALYSIS_SOLVERS, AnalysisSolver, Job


@ANALYSIS_SOLVERS.register(CodeCheck)
@frozen
class CodeCheckSolver(AnalysisSolver):
    """Checks a block by statics, with the force towards the side on which its centre of mass is."""

    analysis: AnyCode

    def run(self, job: Job, hazard: HazardTable | PowerLaw | None) -> CodeResult:
        return self.solve(job.system_as(Block))

    def solve(self, block: Block) -> CodeResult:
        code = self.analysis
        if works := code.needs_instead(block):
            raise InputError(f"{code.kind} runs on {works}")
        body, sheet = block.body(), Sheet()
        height, arm = body.centre_height, min(body.arm(1), body.arm(-1))
        weight = sheet.note(
            "Weight W", "statics", "m g", f"{body.mass:.6g} kg × {GRAVITY} m/s²", body.mass * GRAVITY, "N"
        )
        acts = FORCES.of(code)(code, weight, sheet)
        numbers = f"{kilo(acts.horizontal)} × {height:.4g} m"
        tipping = sheet.note("Overturning moment Mo", "statics", "F h", numbers, acts.horizontal * height, "N*m")
        numbers = f"{kilo(acts.holding)} × {arm:.4g} m"
        resisting = sheet.note("Resisting moment Mr", "statics", "N (b/2 − |e|)", numbers, acts.holding * arm, "N*m")
        symbol, factor = ("Ω₀ ", f"{acts.overstrength:g} × ") if acts.overstrength > 1 else ("", "")
        tension = sheet.note(
            "Anchor tension T, one side",
            "statics",
            f"max({symbol}Mo − Mr, 0) / b",
            f"max({factor}{kilo(tipping, 'kN·m')} − {kilo(resisting, 'kN·m')}, 0) / {body.width:.4g} m",
            max(acts.overstrength * tipping - resisting, 0) / body.width,
            "N",
        )
        if isinstance(block.support, Anchors):
            strength, share = value_in(block.support.strength, "N"), code.resistance_factor
            numbers = f"{kilo(tension)} / ({share:g} × {kilo(strength)})"
            used = sheet.note(
                "Utilisation of the anchors", "statics", "T / (φ strength)", numbers, tension / share / strength
            )
        else:
            used = _unanchored(block, acts, tipping, resisting, sheet)
        isolated = isinstance(block.support, SlidingIsolator)
        return CodeResult(
            kind=cast(CodeKind, code.kind),
            horizontal_force=estimate(acts.horizontal, "N"),
            vertical_force=estimate(acts.vertical, "N"),
            uplift_acceleration=estimate(GRAVITY * arm / height, "m/s^2"),
            overturning_moment=estimate(tipping, "N*m"),
            resisting_moment=estimate(resisting, "N*m"),
            anchor_tension=estimate(tension, "N"),
            utilisation=estimate(used),
            verdict=verdicts.on_utilisation(used, applies=not isolated),
            steps=tuple(sheet),
            warnings=tuple(self._warnings(block, used)),
        )

    def _warnings(self, block: Block, utilisation: float) -> list[str]:
        found = []
        if isinstance(block.support, SlidingIsolator):
            found.append("the code's force is for a component that is not isolated, so it gives no verdict here")
        elif not isinstance(block.support, Anchors) and utilisation <= 1:
            if self.analysis.needs_fastening:
                found.append("the block does not overturn, but 13.4 asks for fastening that does not count on friction")
            elif block.friction is None:
                found.append("sliding is not checked; give the block's friction")
        if block.floor is not None and not self.analysis.height_ratio:
            found.append("the block stands on a floor, but height_ratio is 0")
        return found


def _unanchored(block: Block, acts: Actions, tipping: float, resisting: float, sheet: Sheet) -> float:
    if resisting <= 0:
        return math.inf
    numbers = f"{kilo(tipping, 'kN·m')} / {kilo(resisting, 'kN·m')}"
    used = sheet.note("Utilisation in overturning", "statics", "Mo / Mr", numbers, tipping / resisting)
    if block.friction is None:
        return used
    numbers, grip = (
        f"{kilo(acts.horizontal)} / ({block.friction:g} × {kilo(acts.holding)})",
        block.friction * acts.holding,
    )
    return max(used, sheet.note("Utilisation in sliding", "statics", "F / (μ N)", numbers, acts.horizontal / grip))
