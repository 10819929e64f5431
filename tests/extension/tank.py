"""A new kind of system, from outside rockspec: the sloshing of a liquid in a cylindrical tank."""

import math
from typing import ClassVar

import numpy as np
from attrs import frozen
from scipy import signal

from rockspec.declaring.keys import positive, quantity
from rockspec.model.limit_states import declare_demands
from rockspec.model.systems.base import SYSTEMS, System
from rockspec.report.base import SYSTEM_REPORTS, Paragraph
from rockspec.report.systems.structures import StructureReport
from rockspec.results.systems.structures import StructureProperties
from rockspec.units import GRAVITY, Quantity, value_in
from rockspec_solvers.dynamics.base import SYSTEM_SOLVERS
from rockspec_solvers.dynamics.structures import VELOCITY, StructureSolver

ROOT = 1.8412  # the first zero of the derivative of Bessel's J₁
DAMPING = 0.005

declare_demands(wave_height="length")


@SYSTEMS.register
@frozen(kw_only=True)
class Tank(System):
    """A rigid, upright cylinder that is partly filled."""

    kind: ClassVar[str] = "tank"

    radius: Quantity = quantity("length", positive, doc="Inside the wall.")
    depth: Quantity = quantity("length", positive, doc="Of the liquid.")

    @property
    def demands(self):
        return ("wave_height",)


@SYSTEM_SOLVERS.register(Tank)
@frozen
class TankSolver(StructureSolver):
    system: Tank

    @property
    def frequency(self):
        radius, depth = value_in(self.system.radius, "m"), value_in(self.system.depth, "m")
        return math.sqrt(ROOT * GRAVITY / radius * math.tanh(ROOT * depth / radius))

    @property
    def periods(self):
        return 2 * math.pi / self.frequency, 2 * math.pi / self.frequency

    @property
    def properties(self):
        return StructureProperties(first_period=Quantity(self.periods[0], "s"), damping_ratio=DAMPING)

    def _integrate(self, ground, time_step, *, velocity):
        mode = ([-1.0], [1.0, 2 * DAMPING * self.frequency, self.frequency**2])
        numerator, denominator, _ = signal.cont2discrete(mode, time_step, "foh")
        sway = signal.lfilter(numerator[0], denominator, ground)
        wave = 2 / (ROOT**2 - 1) * value_in(self.system.radius, "m") * self.frequency**2 / GRAVITY * sway
        traces = {"displacement": sway, "wave_height": wave}
        if velocity:
            traces[VELOCITY] = np.gradient(sway, time_step, axis=1)
        return traces


@SYSTEM_REPORTS.register(Tank)
class TankReport(StructureReport):
    method = (Paragraph("The tank", "is rigid, and its liquid sloshes in the first mode alone."),)
