"""Results of a block."""

from collections.abc import Mapping

from attrs import frozen

from rockspec.declaring.fields import event_times, stored, transient
from rockspec.results.base import Properties, Response
from rockspec.units import Quantity


@frozen(kw_only=True, eq=False)
class History:
    """Response over time, as arrays. Rotation is positive when the top leans towards positive displacement."""

    time: Quantity
    ground_acceleration: Quantity
    rotation: Quantity
    angular_velocity: Quantity
    displacement: Quantity | None
    velocity: Quantity | None
    impact_times: Quantity = event_times()


@frozen(kw_only=True)
class SideProperties:
    """What follows from a block's size and support, for rocking to one side."""

    slenderness: Quantity = stored("The tilt α at which the centre of mass is above the pivot.")
    frequency_parameter: Quantity = stored("p = √(m g R / I), with R and I taken from the pivot.")
    uplift_acceleration: Quantity = stored("The acceleration of its base above which the block lifts.")
    restitution: float | None = stored("Angular velocity after an impact over that before it.", None)


@frozen(kw_only=True)
class BlockProperties(SideProperties, Properties):
    """What follows from a block's size and support, for the side to which it lifts more easily."""

    stronger_side: SideProperties | None = stored("For the other side, if the mass is off centre.", None)
    first_period: Quantity | None = stored("On a flexible foundation: the period of small rocking.", None)
    uplift_rotation: Quantity | None = stored("There: the rotation at which an edge lifts.", None)
    critical_rotation: Quantity | None = stored("There: the rotation past which the block tips by itself.", None)


@frozen(kw_only=True, eq=False)
class BlockResponse(Response):
    """A block's response to one motion. A time is null if the event did not happen."""

    name: str = stored("Name of the motion.")
    scale: float = stored("The factor applied to it.")
    pga: Quantity = stored("Its peak acceleration, as scaled.")
    toppled: bool = stored("Whether the rotation reached 90°.")
    peak_rotation: Quantity = stored("Largest rotation in either direction.")
    peak_displacement: Quantity | None = stored("Largest displacement of the isolator; null without one.")
    impacts: int | None = stored("Number of landings, the last tiny ones included; null on a flexible foundation.")
    uplift_time: Quantity | None = stored("When the block first lifted.")
    fracture_time: Quantity | None = stored("When the first anchors broke.")
    left_fracture_time: Quantity | None = stored("When the anchors that a positive rotation stretches broke.")
    right_fracture_time: Quantity | None = stored("When the others broke.")
    toppling_time: Quantity | None = stored("When the rotation reached 90°.")
    sliding_time: Quantity | None = stored("When it would have begun to slide; needs its `friction`.", None)
    flight_time: Quantity | None = stored("When it would have left the floor; needs that or vertical shaking.", None)
    floor_acceleration: Quantity | None = stored("On a floor: the floor's peak acceleration.", None)
    warnings: tuple[str, ...] = transient("They are among those of the analysis.", ())
    settled: bool = stored("False if integration stopped while the block could still topple.")
    limit_states: Mapping[str, bool] = stored("Whether each limit state was reached.")
    history: History = transient("The response over time.")
