"""How a body of any shape stands on a flat floor. Points are from its centre of mass, with z upwards."""

import math
from typing import NamedTuple

import numpy as np
import scipy  # its parts load on first use

from rockspec.units import Array

FARTHEST_SETTLING = math.radians(15)  # from the pose given to that in which a body stands
PAST_THE_BRINK = math.radians(30)  # strong shaking can still catch a body that is less far past it
AZIMUTHS, MOST_FEET = 32, 400
_TILTS = np.radians(np.concatenate([np.geomspace(0.05, 8, 18), np.linspace(11, 89, 14)]))


def downward(tilts: Array, azimuths: Array) -> Array:
    """By azimuth and tilt: where down is, for a body that is tipped towards that azimuth."""
    tilt, azimuth = np.meshgrid(tilts, azimuths)
    return np.stack([np.sin(tilt) * np.cos(azimuth), np.sin(tilt) * np.sin(azimuth), -np.cos(tilt)], axis=-1)


def outermost(points: Array, directions: Array) -> Array:
    """The points that reach farthest in any of some directions."""
    found = [(some @ points.T).argmax(axis=1) for some in np.array_split(directions, math.ceil(len(directions) / 32))]
    return np.asarray(points[np.unique(np.concatenate(found))])


def feet_of(hull: Array) -> Array:
    """The vertices on which it can stand or rock, anticlockwise. Of a fine scan, those met at a grid of tilts."""
    if len(hull) > MOST_FEET:
        hull = outermost(hull, downward(_TILTS, 2 * np.pi * (np.arange(AZIMUTHS) + 0.5) / AZIMUTHS).reshape(-1, 3))
    else:
        facets = scipy.spatial.ConvexHull(hull)
        hull = hull[np.unique(facets.simplices[facets.equations[:, 2] < -0.02])]
    return hull[np.argsort(np.arctan2(hull[:, 1], hull[:, 0]), kind="stable")]


def turn_between(start: Array, end: Array) -> Array:
    """The least rotation from one unit vector to another, as a matrix."""
    crossing = np.cross(np.eye(3), np.cross(start, end))
    return np.asarray(np.eye(3) + crossing + crossing @ crossing / (1 + start @ end))


def settling(points: Array) -> Array | None:
    """The rotation on to the nearest face on which the body stands. None if there is none near."""
    planes = scipy.spatial.ConvexHull(np.vstack([points, [0, 0, np.abs(points).max()]])).equations
    normals, distances = planes[:, :3], -planes[:, 3]
    near = np.flatnonzero((-normals[:, 2] > math.cos(FARTHEST_SETTLING)) & (distances > 0))
    for face in near[np.argsort(normals[near, 2], kind="stable")]:
        # It stands on a face if the point of that face under the centre of mass is within the hull.
        if (normals @ (distances[face] * normals[face]) <= distances + 1e-9 * distances[face]).all():
            return turn_between(normals[face], np.array([0.0, 0.0, -1.0]))
    return None


class Brink(NamedTuple):
    """The easiest way to topple a body."""

    azimuth: float
    tilt: float  # at which its centre of mass is highest
    rise: float  # of that centre
    farthest: float  # a tilt from which it comes back in no direction


def brink_of(feet: Array) -> Brink:
    azimuths, tilts = np.radians(np.arange(0.0, 360.0, 2.0)), np.radians(np.arange(0.0, 90.0, 0.5))
    heights = np.array([(feet @ down.T).max(axis=0) for down in downward(tilts, azimuths)])
    rises = heights - heights[:, :1]
    over = np.logical_or.accumulate((rises < 0) & (tilts > math.radians(1)), axis=1)
    rises[over] = -math.inf
    # Rounding must not choose between directions that are equally weak.
    weakest = int(np.round(rises.max(axis=1) / heights[0, 0], 9).argmin())
    step, azimuth = max(int(rises[weakest].argmax()), 1), azimuths[weakest]
    pivot = feet[(feet @ downward(tilts[step : step + 1], np.array([azimuth]))[0, 0]).argmax()]
    across = pivot[0] * math.cos(azimuth) + pivot[1] * math.sin(azimuth)
    tilt = math.atan2(across, -pivot[2])
    rise, farthest = math.hypot(across, pivot[2]) - heights[0, 0], tilts[rises.argmax(axis=1)].max() + PAST_THE_BRINK
    return Brink(float(azimuth), max(tilt, 1e-6), max(rise, 1e-12), min(farthest, math.pi / 2))


def profile_of(feet: Array, azimuth: float) -> Array:
    """The feet that show from the side, moved into the vertical plane at this azimuth."""
    heading = np.array([math.cos(azimuth), math.sin(azimuth)])
    side = np.column_stack([feet[:, :2] @ heading, feet[:, 2]])
    kept = scipy.spatial.ConvexHull(np.vstack([side, [0, np.abs(side).max()]])).vertices
    side = side[kept[kept < len(side)]]
    return np.column_stack([side[:, :1] * heading, side[:, 1]])


def least_arm(feet: Array) -> float:
    """Across from the centre of mass to the nearest edge of what touches the floor."""
    touching = feet[feet[:, 2] <= feet[:, 2].min() * (1 - 1e-6), :2]
    try:
        return max(float(-scipy.spatial.ConvexHull(touching).equations[:, 2].max()), 0.0)
    except scipy.spatial.QhullError:  # it is balanced on a line
        return 0.0
