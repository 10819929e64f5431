"""A column as its kernel takes it: bodies, joints and contact points, in SI."""

import math
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from rockspec.model.systems.columns import Column
from rockspec.units import GRAVITY, Array, value_in
from rockspec_solvers.motions.waveform import radians
from rockspec_solvers.numerics.compiling import Structs

ENDLESS = 1e6  # m; the reach of the ground

# Body k rests on joint k. Heights are from a centroid to a face.
LEVEL = np.dtype(
    [
        (name, "f8")
        for name in (
            *("mass", "tilt_inertia", "twist_inertia", "below", "above"),
            *("lower_above", "lower_apothem"),  # of what the body rests on
            "radius",  # of the smaller of the joint's two faces
            *("normal_stiffness", "shear_stiffness"),  # of a spoke of that length
            "friction",
        )
    ]
)


def area_factor(sides: int) -> float:
    """A regular polygon's area over its squared circumradius."""
    return sides / 2 * math.sin(2 * math.pi / sides)


def gyration_factor(sides: int) -> float:
    """Its second moment about a diameter, over area times squared circumradius."""
    return (2 + math.cos(2 * math.pi / sides)) / 12


def contact_rings(count: int, sides: int) -> Array:
    """Radius, as a share, and weight. Radau's rule in the squared radius, which has a ring at the edge.

    The inner rings are moved so that the polygon's second moment is exact.
    """
    if count == 1:
        return np.ones((1, 2))
    nodes, weights = special.roots_jacobi(count - 1, 1, 0)
    squares, weights, edge = (1 + nodes) / 2, weights / (1 - nodes) / 2, 1 / count**2
    squares *= max(2 * gyration_factor(sides) - edge, 0) / (weights @ squares)
    return np.vstack([[1.0, edge], np.column_stack([np.sqrt(squares), weights])])


def _frustum(height: float, lower: float, upper: float, sides: int, density: float) -> tuple[float, ...]:
    """Mass, the two inertias and the centroid's height, from the radii. Three Gauss points are exact."""
    nodes, weights = special.roots_sh_legendre(3)
    radii, levels = lower + (upper - lower) * nodes, height * nodes
    masses = density * area_factor(sides) * radii**2 * height * weights
    centroid, section = masses @ levels / masses.sum(), gyration_factor(sides) * masses @ radii**2
    return masses.sum(), section + masses @ (levels - centroid) ** 2, 2 * section, centroid


class Stack(NamedTuple):
    levels: Structs  # of LEVEL
    spokes: Array  # unit vectors to the vertices, along which the contact points lie
    edges: Array  # outward normals
    shortness: Array  # by joint and spoke: the joint's radius over the reach of the upper face
    rings: Array
    offsets: Array  # at each joint, to begin with

    @classmethod
    def of(cls, column: Column) -> Self:
        sides, density, joints = column.sides, value_in(column.density, "kg/m^3"), column.joints
        angles = 2 * math.pi / sides * np.arange(sides)
        spokes = np.column_stack([np.cos(angles), np.sin(angles)])
        shaft = [(height, lower / 2, upper / 2) for height, lower, upper in column.shaft()]
        bodies = [(*_frustum(*drum, sides, density), drum[0]) for drum in shaft]
        reaches = [np.full(sides, lower) for _, lower, _ in shaft]
        if column.capital is not None:
            width, height = value_in(column.capital.width, "m"), value_in(column.capital.height, "m")
            bodies.append((*_frustum(height, width / math.sqrt(2), width / math.sqrt(2), 4, density), height))
            reaches.append(width / 2 / np.abs(spokes).max(axis=1))

        levels = np.zeros(len(bodies), LEVEL)
        levels["mass"], levels["tilt_inertia"], levels["twist_inertia"], levels["below"], heights = np.array(bodies).T
        levels["above"] = heights - levels["below"]
        supports = np.array([ENDLESS, *(upper for *_, upper in shaft)])[: len(levels)]
        levels["lower_above"][1:] = levels["above"][:-1]
        levels["lower_apothem"] = supports * math.cos(math.pi / sides)
        levels["radius"] = np.minimum(supports, np.max(reaches, axis=1))
        spoke_areas = area_factor(sides) / sides * levels["radius"] ** 2
        levels["normal_stiffness"] = value_in(joints.normal_stiffness, "N/m^3") * spoke_areas
        levels["shear_stiffness"] = value_in(joints.shear_stiffness, "N/m^3") * spoke_areas
        levels["friction"] = math.tan(value_in(joints.friction_angle, "rad"))

        offsets = np.zeros((len(levels), 2))
        for offset in column.offsets or ():
            angle = radians(offset.azimuth)
            offsets[offset.joint - 1] += value_in(offset.distance, "m") * np.array([math.cos(angle), math.sin(angle)])
        normals = angles + math.pi / sides
        edges, shortness = np.column_stack([np.cos(normals), np.sin(normals)]), levels["radius"][:, None] / reaches
        return cls(levels, spokes, edges, shortness, contact_rings(joints.contact_rings, sides), offsets)

    @property
    def heights(self) -> Array:
        """Of the centroids, with the joints unloaded."""
        return np.asarray(np.cumsum(self.levels["lower_above"] + self.levels["below"]))

    @property
    def loads(self) -> Array:
        """The weight on each joint."""
        return np.asarray(GRAVITY * np.cumsum(self.levels["mass"][::-1])[::-1])

    def sections(self) -> tuple[Array, Array]:
        """Of each joint without offset, as its points give them: the spokes' worth of area, and of second moment."""
        shares = 1 / np.maximum(self.shortness, 1)
        spread = sum(weight * radius**2 for radius, weight in self.rings) / 2
        return (shares**2).sum(axis=1), spread * (shares**4).sum(axis=1) * self.levels["radius"] ** 2

    def above_joints(self, positions: Array) -> Array:
        """The centre of mass of everything above each joint, from the bodies' centroids."""
        moments = np.cumsum((self.levels["mass"][:, None] * positions)[::-1], axis=0)[::-1]
        return np.asarray(moments * GRAVITY / self.loads[:, None])
