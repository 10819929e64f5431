"""Meshes of scanned or drawn bodies: the file, and how the body in it stands."""

import io
import logging
import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy  # its parts load on first use

from rockspec.errors import InputError, counted, listing, located, reading
from rockspec.files.solids import Enclosed, enclosed
from rockspec.files.text import read_file
from rockspec.model.case import InputFile
from rockspec.model.systems.hulls import FARTHEST_SETTLING, brink_of, downward, feet_of, outermost, settling
from rockspec.model.systems.meshes import Mesh, Shape
from rockspec.units import Array, Integers

FORMATS = ("stl", "ply", "obj", "glb")
LARGEST_FILE, MOST_FACES = 500_000_000, 5_000_000
MOST_REMEMBERED, SILHOUETTE_LEVELS = 8, 48
MOST_FOR_HULL = 50_000  # vertices; of more, the feet are found sooner without a convex hull
SKIRT_HEIGHT, WIDEST_SKIRT = 0.003, 1.3  # of the height; and the width at the floor over that at this height
NOTABLE_SETTLING = math.radians(3)
ON_THE_FLOOR = 0.01  # of its height: a body whose lowest point is this near to zero was put on the floor
# From the file's axes to ours.
_AXES = {
    "z": np.eye(3),
    "y": np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]]),
    "x": np.array([[0.0, 1, 0], [0, 0, 1], [1, 0, 0]]),
}
_remembered: dict[tuple[str, str, str, str | None], Shape] = {}  # an inventory may have many rows of one mesh


def _triangles(data: bytes, ending: str) -> tuple[Array, Integers]:
    try:
        import trimesh
    except ImportError:
        raise InputError('reading a mesh needs the `mesh` extra: pip install "rockspec[mesh]"') from None
    logging.getLogger("trimesh").setLevel(logging.ERROR)
    try:
        with np.errstate(all="ignore"):
            loaded = trimesh.load_mesh(io.BytesIO(data), file_type=ending, process=False, skip_materials=True)
        vertices, faces = np.array(loaded.vertices, dtype=float), np.array(loaded.faces, dtype=np.int64)
    except Exception:  # its readers raise whatever a damaged file leads to
        raise InputError(f"cannot be read as {ending.upper()}; the file is damaged, or of another format") from None
    if len(faces) < 4 or faces.ndim != 2:
        raise InputError("has no surface; export it with its faces, and not as a cloud of points")
    if len(faces) > MOST_FACES:
        raise InputError(f"has {len(faces):,} faces; the limit is {MOST_FACES:,}")
    if not (0 <= faces.min() <= faces.max() < len(vertices) and np.isfinite(vertices).all()):
        raise InputError("has faces or coordinates that are not valid")
    return vertices, faces


class _Pose(NamedTuple):
    """How a body stands with one axis of its file upwards."""

    rotation: Array  # from the file's axes
    settled_by: float
    feet: Array
    on_the_floor: bool

    @property
    def brink(self) -> float:
        return brink_of(self.feet).tilt


def _pose(hull: Array, centre: Array, up: str) -> _Pose | None:
    upright = hull @ _AXES[up].T
    rotation = settling(feet_of(upright))
    if rotation is None:
        return None
    # Of a fine scan the feet are chosen again, now around the direction in which it really stands.
    feet = feet_of(upright @ rotation.T)
    if (again := settling(feet)) is None:
        return None
    rotation = again @ rotation
    lowest = upright[:, 2].min() + _AXES[up][2] @ centre
    on_the_floor = abs(lowest) <= ON_THE_FLOOR * np.ptp(upright[:, 2])
    return _Pose(rotation @ _AXES[up], math.acos(min(rotation[2, 2], 1.0)), feet @ again.T, bool(on_the_floor))


def _chosen(poses: dict[str, _Pose]) -> tuple[str, str | None]:
    """The vertical axis, from those on which the body stands with the usual one first; and any doubtful other."""
    placed = [up for up, pose in poses.items() if pose.on_the_floor]
    first = next(iter(placed or poses))
    weaker = [up for up in poses if poses[up].brink < 0.99 * poses[first].brink]
    return first, weaker[0] if weaker else None


def _section(vertices: Array, edges: Integers, level: float) -> Array:
    """Where the edges cross a level."""
    below = vertices[:, 2] <= level
    start, end = vertices[edges[below[edges[:, 0]] != below[edges[:, 1]]]].transpose(1, 0, 2)
    return np.asarray(start + (end - start) * (level - start[:, 2:]) / (end[:, 2:] - start[:, 2:]))


def _has_skirt(vertices: Array, edges: Integers) -> bool:
    level = vertices[:, 2].min() + SKIRT_HEIGHT * np.ptp(vertices[:, 2])
    above, floor = _section(vertices, edges, level)[:, :2], vertices[vertices[:, 2] <= level, :2]
    return not len(above) or bool((np.ptp(floor, axis=0) > WIDEST_SKIRT * np.ptp(above, axis=0)).any())


def _silhouette(vertices: Array, edges: Integers) -> Array:
    """Up one side and down the other."""
    levels = vertices[:, 2].min() + np.ptp(vertices[:, 2]) * np.linspace(0.002, 0.998, SILHOUETTE_LEVELS)
    cuts = [(_section(vertices, edges, level)[:, 0], level) for level in levels]
    sides = np.array([[(across.max(), level), (across.min(), level)] for across, level in cuts if across.size])
    return np.vstack([sides[:, 0], sides[::-1, 1]])


def _shape(mesh: Mesh, body: Enclosed, ending: str) -> Shape:
    hull = body.vertices - body.centre
    if len(hull) <= MOST_FOR_HULL:
        hull = hull[scipy.spatial.ConvexHull(hull).vertices]
    axes = [mesh.up] if mesh.up else ["y", "z"] if ending == "glb" else ["z", "y"]
    poses = {up: pose for up in axes if (pose := _pose(hull, body.centre, up)) is not None}
    if not poses:
        raise InputError(
            f"the body cannot stand with {' or '.join(axes)} upwards: its centre of mass is over no face within "
            f"{math.degrees(FARTHEST_SETTLING):.0f}° of that pose. Turn the mesh upright, or give `up`"
        )
    up, other_up = _chosen(poses)
    pose, warnings = poses[up], []
    if up != axes[0]:
        warnings.append(f"the mesh is taken to have {up} upwards; give `up` if that is wrong")
    if pose.settled_by > NOTABLE_SETTLING:
        warnings.append(f"the body settles by {math.degrees(pose.settled_by):.1f}° from the pose in its file")
    if body.holes:
        warnings.append(f"the mesh is open, and {counted(body.holes, 'hole')} in it had to be closed")
    if body.specks:
        warnings.append(f"the mesh has {counted(body.specks, 'loose part')} of next to no volume, which is left out")
    vertices, flaws = (body.vertices - body.centre) @ pose.rotation.T, []
    if body.may_overlap:
        flaws.append("has parts that may overlap, and would then count twice; unite them in a mesh editor")
    if _has_skirt(vertices, body.edges):
        flaws.append("has a thin skirt around its base, as a scan of the floor leaves; cut it off in a mesh editor")
    around = downward(np.linspace(0.05, np.pi - 0.05, 12), np.linspace(0, 2 * np.pi, 16, endpoint=False))
    return Shape(
        source=mesh.source,
        volume=body.volume,
        gyration=pose.rotation @ body.gyration @ pose.rotation.T,
        feet=pose.feet,
        outline=outermost(hull @ pose.rotation.T, around.reshape(-1, 3)),
        silhouette=_silhouette(vertices, body.edges),
        settled_by=pose.settled_by,
        warnings=tuple(warnings),
        flaws=tuple(flaws),
        other_up=other_up,
    )


def load_mesh(mesh: Mesh) -> tuple[Mesh, list[InputFile]]:
    """The mesh with its shape, and the file that was read."""
    ending = Path(mesh.path).suffix.lower().removeprefix(".")
    with located("path"), reading(mesh.path):
        if ending not in FORMATS:
            raise InputError(f"expected a file that ends in one of {listing(FORMATS)}")
        data, file = read_file(mesh.path, LARGEST_FILE)
        if (shape := _remembered.get(mark := (file.sha256, *mesh.source))) is None:
            vertices, faces = _triangles(data, ending)
            shape = _shape(mesh, enclosed(mesh.metres() * vertices, faces), ending)
            if len(_remembered) >= MOST_REMEMBERED:
                _remembered.clear()
            _remembered[mark] = shape
    return mesh.changed(shape=shape), [file]
