"""Results of a column."""

from collections.abc import Mapping
from typing import Literal

from attrs import frozen

from rockspec.declaring.fields import incidental, stored, transient
from rockspec.results.base import Properties, Response
from rockspec.units import Array, Quantity


@frozen(kw_only=True)
class ColumnProperties(Properties):
    """What follows from a column's drums and joints."""

    mass: Quantity = stored("With the capital.")
    settlement: Quantity = stored("How far its own weight lowers the top.")
    first_period: Quantity = stored("Of small sway, with closed joints and no offsets.")
    rigid_uplift_acceleration: Quantity = stored(
        "The steady acceleration that would tip rigid drums over a vertex. Flexible joints topple at less."
    )
    time_step: Quantity = stored("Of the integration.")


@frozen(kw_only=True, eq=False)
class ColumnHistory:
    """Response over time, as arrays. The top moves in base diameters, with x towards a vertex."""

    time: Quantity
    ground_acceleration: Quantity
    top_x: Array
    top_y: Array
    largest_offset: Array


@frozen(kw_only=True, eq=False)
class ColumnResponse(Response):
    """A column's response to one motion. Its demands are null after a collapse."""

    name: str = stored("Name of the motion.")
    scale: float = stored("The factor applied to it.")
    pga: Quantity = stored("The peak acceleration of its first component, as scaled.")
    toppled: bool = stored("Whether any part collapsed.")
    collapse: Literal["local", "total"] | None = stored("Total if it began in the lower half of the joints.")
    collapse_joint: int | None = stored("The lowest joint, from 1, that the weight above it had then left.")
    toppling_time: Quantity | None = stored("When the collapse was certain.")
    top_displacement: float | None = stored("Largest displacement of the top body's centroid, in base diameters.")
    dislocation: float | None = stored("The largest of `joint_dislocations`.")
    joint_dislocations: tuple[float, ...] | None = stored(
        "Residual offset of each joint over its diameter, from the base up. An existing offset is part of it."
    )
    energy_error: float | None = incidental(
        "Energy that is not accounted for at the end, over the most that was put in."
    )
    settled: bool = stored("False if integration stopped while the column could still fall.")
    limit_states: Mapping[str, bool] = stored("Whether each limit state was reached.")
    warnings: tuple[str, ...] = transient("They are among those of the analysis.")
    history: ColumnHistory = transient("The response over time.")
    frame_time: Quantity = transient("Between the frames of `faces`.")
    faces: Array = transient("By frame and body: the centre of its lower face in metres, then its three axes.")
