"""The state of a stack of rigid bodies in three dimensions, as the kernel holds it.

Body 0 is the floor, or the base of an isolator. Each other body stands on the top of the one before it, and so has one
joint. Positions and velocities are of centres of mass, relative to the ground, with z upwards.
"""

from typing import NamedTuple

import numpy as np

from rockspec_solvers.numerics.compiling import Structs
from rockspec_solvers.numerics.hysteresis import Hysteresis

BODY = np.dtype(
    [
        ("position", "f8", 3),
        ("velocity", "f8", 3),
        ("spin", "f8", 3),
        ("turn", "f8", 4),  # a unit quaternion
        ("rotation", "f8", 9),  # the same as a matrix
        ("spin_mobility", "f8", 9),  # the inverse of the inertia, in the floor's axes
        ("mass", "f8"),
        ("mobility", "f8", 3),  # the inverse of the mass, along each axis
        ("inertia", "f8", 9),  # in its own axes, like all that follows
        ("inverse_inertia", "f8", 9),
        ("base", "f8", 3),  # the middle of its base, from the centre of mass
        ("height", "f8"),
        ("half_width", "f8"),  # of its top
        ("half_depth", "f8"),
        ("span", "f8"),  # the largest distance between two of its points
        ("sweep", "f8"),  # the radius at which its twist takes room
        ("barrier", "f8"),  # the least energy that topples it
        ("friction", "f8"),
        ("returned", "f8"),  # the share of what a landing takes from its rocking that it gets back
        ("first", "i8"),  # its points
        ("end", "i8"),
        ("lowest", "i8"),
        ("near_end", "i8"),  # of the list of those that are near the floor, which starts at `first`
        ("leeway", "f8"),  # how far they can still move before that list is drawn up again
        ("heading", "f8", 2),  # the direction of the one plane in which it may rock; zero if it is free
        ("fallen_cosine", "f8"),  # of the tilt from which it cannot come back
        ("lever", "f8"),  # while all lie flat: the height above its joint of the centre of all that the joint carries
        ("margin", "f8"),  # and the least distance from under that centre to an edge
        ("bolt_strength", "f8"),  # of one bolt
        ("bolt_shear", "f8"),
        ("bolt_ductility", "f8"),
        ("per_yield", "f8"),
        ("loop", "f8", 4),  # beta, gamma, n and the saturation
        ("bolts", "i8"),  # that are whole
        ("slack", "?"),
        ("round", "?"),
        ("loaded", "?"),
    ],
    align=True,
)
# Where a body can touch the one below, in order around its centre. A box has a bolt at each.
POINT = np.dtype(
    [
        ("place", "f8", 3),
        ("near", "i8"),  # an entry of its body's list, and nothing of this point's own
        ("edge", "f8", 3),  # likewise of a list, while all lie flat: an edge's outward normal, and its distance
        ("gap", "f8"),
        ("next_gap", "f8"),
        ("force", "f8", 3),  # of the last step, from which the next one starts
        ("home", "f8", 2),  # of its bolt, on the body below
        ("stretch", "f8"),
        ("z", "f8"),  # the bolt's Bouc-Wen variable, or its gap if it is slack
        ("bolted", "?"),
    ],
    align=True,
)
# A point that touches. Impulses and velocities are in the axes of the body below.
CONTACT = np.dtype(
    [
        ("body", "i8"),
        ("point", "i8"),
        ("arm", "f8", 3),
        ("lower_arm", "f8", 3),
        ("drift", "f8", 3),  # what the bodies' turning adds to its velocity within the step
        ("mobility", "f8", 9),
        ("reduced", "f8", 7),  # see `law.reduced`
        ("impulse", "f8", 3),
    ],
    align=True,
)
RUN = np.dtype(
    [("count", "i8"), ("bearing", "f8", 3), ("least_upright", "f8"), ("flat", "?"), ("stuck", "?")], align=True
)


class Scene(NamedTuple):
    """What changes during a history."""

    bodies: Structs
    points: Structs
    contacts: Structs


class Setup(NamedTuple):
    """What does not."""

    watched: int  # the body whose demands are given
    fallen_tilt: float  # a body that ends up leaning more than this lies on another face
    isolated: bool
    isolator_stiffness: float  # per unit of all the mass
    isolator_friction: float
    bearing_law: Hysteresis
    bolted_step: float
    free_step: float
