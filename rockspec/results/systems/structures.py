"""Results of an isolated or a linear structure."""

from collections.abc import Mapping

from attrs import frozen

from rockspec.declaring.fields import stored, transient
from rockspec.results.base import Properties, Response
from rockspec.units import Quantity


@frozen(kw_only=True)
class StructureProperties(Properties):
    """What follows from a structure's mass, stiffness and damping."""

    first_period: Quantity = stored("The longest period; of an isolated structure, on its initial stiffness.")
    damping_ratio: float = stored("Viscous damping in that mode.")
    post_yield_period: Quantity | None = stored("Of an isolated structure: the period after yield.", None)
    mode_count: int | None = stored("Of a linear structure: the number of modes used.", None)
    effective_mass_ratio: float | None = stored("The share of its mass that they hold, where that is known.", None)


@frozen(kw_only=True, eq=False)
class StructureHistory:
    """Response over time, as arrays, relative to the ground. `demands` has those that limit states name."""

    time: Quantity
    ground_acceleration: Quantity
    displacement: Quantity
    velocity: Quantity
    demands: Mapping[str, Quantity]


@frozen(kw_only=True, eq=False)
class StructureResponse(Response):
    """A structure's response to one motion. For a linear one, displacement is that of the top floor."""

    name: str = stored("Name of the motion.")
    scale: float = stored("The factor applied to it.")
    pga: Quantity = stored("Its peak acceleration, as scaled.")
    peak_displacement: Quantity = stored("Largest displacement relative to the ground.")
    peak_velocity: Quantity = stored("Largest velocity relative to the ground.")
    peak_demands: Mapping[str, Quantity] = stored("Peaks at the places that limit states name, by their names.")
    settled: bool = stored("False if integration stopped while the displacement was still growing.")
    limit_states: Mapping[str, bool] = stored("Whether each limit state was reached.")
    history: StructureHistory = transient("The response over time.")
