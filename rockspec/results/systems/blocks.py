"""Results of a block."""

from collections.abc import Mapping

from attrs import frozen

from rockspec.declaring.fields import event_times, stored, transient
from rockspec.results.base import Properties, Response
from rockspec.units import Array, Quantity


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
    slide_x: Quantity | None = None
    slide_y: Quantity | None = None
    twist: Quantity | None = None
    clearance: Quantity | None = None


@frozen(kw_only=True, eq=False)
class Poses:
    """The bodies of a stack at evenly spaced times, from the lowest up. In SI, relative to the ground."""

    time: Array
    positions: Array  # of centres of mass, by time and body
    turns: Array  # likewise, as unit quaternions with the scalar first
    outlines: tuple[Array, ...]  # points from each centre of mass, whose hull shows the body
    is_planar: bool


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
    weakest_azimuth: Quantity | None = stored("In three dimensions: where it topples most easily, from x to y.", None)
    volume: Quantity | None = stored("Of a mesh.", None)
    total_mass: Quantity | None = stored("Of a mesh: its mass.", None)
    centre_height: Quantity | None = stored("Of a mesh: the height of its centre of mass.", None)
    settling_angle: Quantity | None = stored("Of a mesh: from the pose of its file to that in which it stands.", None)


@frozen(kw_only=True, eq=False)
class BlockResponse(Response):
    """A block's response to one motion. A time is null if the event did not happen."""

    name: str = stored("Name of the motion.")
    scale: float = stored("The factor applied to it.")
    pga: Quantity = stored("Its peak acceleration, as scaled.")
    toppled: bool = stored("Whether the rotation reached 90°, or the body fell in another way.")
    peak_rotation: Quantity = stored("Largest rotation in any direction.")
    peak_displacement: Quantity | None = stored("Largest displacement of the isolator; null without one.")
    impacts: int | None = stored("Number of landings, the last tiny ones included; null on a flexible foundation.")
    uplift_time: Quantity | None = stored("When the block first lifted.")
    fracture_time: Quantity | None = stored("When the first anchors broke.")
    left_fracture_time: Quantity | None = stored("When the anchors that a positive rotation stretches broke.")
    right_fracture_time: Quantity | None = stored("When the others broke.")
    toppling_time: Quantity | None = stored("When the rotation reached 90°.")
    sliding_time: Quantity | None = stored("When it began to slide; in three dimensions, to walk too.", None)
    flight_time: Quantity | None = stored("When it first left the floor.", None)
    peak_slide: Quantity | None = stored("Largest distance of its base from where it stood.", None)
    final_x: Quantity | None = stored("Where its base ends up, along the width; null if it topples.", None)
    final_y: Quantity | None = stored("Likewise along the depth, in three dimensions.", None)
    final_twist: Quantity | None = stored("Likewise its turn about the vertical, anticlockwise from above.", None)
    clearance: Quantity | None = stored("The free room that it needs on every side; null if it topples.", None)
    friction: float | None = stored("Of a range: the end to which the history belongs.", None)
    toppling_probability: float | None = stored("With a mesh: the share of its imperfect copies that topple.", None)
    poses: Poses | None = transient("For an animation.", None)
    floor_acceleration: Quantity | None = stored("On a floor: the floor's peak acceleration.", None)
    warnings: tuple[str, ...] = transient("They are among those of the analysis.", ())
    settled: bool = stored("False if integration stopped while the block could still topple.")
    limit_states: Mapping[str, bool] = stored("Whether each limit state was reached.")
    history: History = transient("The response over time.")
