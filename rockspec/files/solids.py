"""The volume that a surface of triangles encloses, though it may have holes, or faces that point the wrong way."""

from typing import NamedTuple

import numpy as np
import scipy  # its parts load on first use

from rockspec.errors import InputError
from rockspec.units import Array, Integers

SAME_PLACE = 2**-20  # of the body's size: vertices on one point of this grid are one
LARGEST_HOLES = 0.6  # of the area of the surface
SPECK, TOUCHING = 1e-3, 0.005  # of the whole volume, and of the body's size
NOTABLE_OVERLAP = 0.01  # of the whole volume
MOST_PARTS = 1000  # that are compared with each other
THINNEST = 1e-4  # of the cube of the body's size


class Enclosed(NamedTuple):
    vertices: Array
    edges: Integers
    volume: float
    centre: Array
    gyration: Array  # the tensor of inertia about the centre, per unit mass
    holes: int
    specks: int  # loose parts that were left out
    may_overlap: bool


def _merged(vertices: Array, faces: Integers) -> tuple[Array, Integers]:
    """STL repeats every vertex, and other formats those on a seam. Repeated faces and unused vertices go too."""
    used = np.flatnonzero(np.bincount(faces.ravel(), minlength=len(vertices)))
    size = np.ptp(vertices[used], axis=0).max() or 1.0
    cells = np.rint((vertices[used] - vertices[used].min(axis=0)) / size / SAME_PLACE).astype(np.int64)
    _, first, numbers = np.unique(cells @ [1 << 42, 1 << 21, 1], return_index=True, return_inverse=True)
    renumbered = np.zeros(len(vertices), np.int64)
    renumbered[used] = numbers
    faces = renumbered[faces]
    ordered = np.sort(faces, axis=1)
    order = np.lexsort(ordered.T)
    is_new = np.append(True, np.diff(ordered[order], axis=0).any(axis=1))
    # Two faces back to back are where parts touch, and both go. Of any others in one place, one stays.
    sense = np.sign(faces - np.roll(faces, 1, axis=1)).prod(axis=1)
    net = np.add.reduceat(sense[order], np.flatnonzero(is_new))
    two_sided = np.count_nonzero(net) < len(net) / 2  # a surface may also be saved with both its sides
    kept = np.sort(order[is_new][((net != 0) | two_sided) & (sense[order[is_new]] != 0)])
    return vertices[used[first]], faces[kept]


def _edges(faces: Integers) -> Integers:
    """Three for each face, in its own sense."""
    return faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)


def _groups(count: int, pairs: Integers) -> Integers:
    graph = scipy.sparse.coo_matrix((np.ones(len(pairs), bool), pairs.T), shape=(count, count))
    return np.asarray(scipy.sparse.csgraph.connected_components(graph, directed=False)[1])


def _wound_alike(faces: Integers, vertex_count: int) -> tuple[Integers, Integers]:
    """Faces turned to agree with most of their shell, and the edges that only one face has."""
    edges, count = _edges(faces), len(faces)
    marks = edges.min(axis=1) * vertex_count + edges.max(axis=1)
    order = np.argsort(marks, kind="stable")
    starts = np.flatnonzero(np.append(True, np.diff(marks[order]) != 0))
    sharing = np.diff(starts, append=len(order))
    one, other, alone = order[starts[sharing == 2]], order[starts[sharing == 2] + 1], order[starts[sharing == 1]]
    clash = edges[one, 0] == edges[other, 0]
    if not clash.any():
        return faces, edges[alone]
    # Each face has two nodes, as it is and turned over. Neighbours join the nodes in which they agree.
    pairs = np.column_stack([one // 3, other // 3 + count * clash])
    groups = _groups(2 * count, np.vstack([pairs, (pairs + count) % (2 * count)]))
    votes = np.bincount(groups[:count], minlength=groups.max() + 1) + np.arange(groups.max() + 1) / (2 * groups.size)
    turn = votes[groups[count:]] > votes[groups[:count]]
    open_edges = np.where(turn[alone // 3, None], edges[alone, ::-1], edges[alone])
    return np.where(turn[:, None], faces[:, ::-1], faces), open_edges


def _lids(vertices: Array, open_edges: Integers) -> tuple[Array, int]:
    """Triangles that close each hole towards its middle, and the number of holes."""
    if not len(open_edges):
        return np.zeros((0, 3, 3)), 0
    hole = np.unique(_groups(len(vertices), open_edges)[open_edges[:, 0]], return_inverse=True)[1]
    starts, ends = vertices[open_edges[:, 0]], vertices[open_edges[:, 1]]
    middles = np.column_stack([np.bincount(hole, starts[:, axis]) for axis in range(3)]) / np.bincount(hole)[:, None]
    return np.stack([ends, starts, middles[hole]], axis=1), len(middles)


def _area(triangles: Array) -> float:
    sides = triangles[:, 1:] - triangles[:, :1]
    return float(np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1).sum() / 2)


class _Parts(NamedTuple):
    signs: Array  # by which each part's volume counts; 0 for one that is left out
    may_overlap: bool


def _parts(corners: Array, volumes: Array, part: Integers) -> _Parts:
    """A part within the box of another, and wound against it, is a cavity. Any other is solid."""
    own = np.bincount(part, volumes)
    low, high = np.full((own.size, 3), np.inf), np.full((own.size, 3), -np.inf)
    np.minimum.at(low, part, corners.min(axis=1))
    np.maximum.at(high, part, corners.max(axis=1))
    whole, size = np.abs(own).sum(), (high.max(axis=0) - low.min(axis=0)).max()
    solid = np.abs(own) > THINNEST * (high - low).max(axis=1) ** 3
    large = np.argsort(-np.abs(own))[: min(np.count_nonzero(np.abs(own) >= SPECK * whole), MOST_PARTS)]
    signs, attached, overlap = np.sign(own), np.zeros(own.size, bool), 0.0
    for one in large:
        shared = np.minimum(high, high[one]) - np.maximum(low, low[one])
        attached |= (shared >= -TOUCHING * size).all(axis=1)
        smaller = (np.abs(own) <= abs(own[one])) & (np.arange(own.size) != one)
        cavities = smaller & (low > low[one]).all(axis=1) & (high < high[one]).all(axis=1) & (own * own[one] < 0)
        signs[cavities] = -np.sign(own[cavities])
        overlap += np.minimum(np.maximum(shared, 0).prod(axis=1), np.abs(own))[smaller & ~cavities].sum()
    return _Parts(signs * (solid & attached), bool(overlap > NOTABLE_OVERLAP * whole))


def enclosed(vertices: Array, faces: Integers) -> Enclosed:
    vertices, faces = _merged(vertices, faces)
    if len(faces) < 4:
        raise InputError("encloses no volume")
    origin = (vertices.min(axis=0) + vertices.max(axis=0)) / 2  # a survey's coordinates can be very large
    local = vertices - origin
    faces, open_edges = _wound_alike(faces, len(vertices))
    surface, (lids, holes) = local[faces], _lids(local, open_edges)
    if holes and _area(lids) > LARGEST_HOLES * _area(surface):
        raise InputError("is too open to enclose a volume; close it in a mesh editor")
    # Each triangle is the base of a tetrahedron whose apex is the origin.
    corners = np.concatenate([surface, lids])
    volumes = np.einsum("ij,ij->i", corners[:, 0], np.cross(corners[:, 1], corners[:, 2])) / 6
    part = _groups(len(vertices), _edges(faces))
    of_triangles = part[np.concatenate([faces[:, 0], open_edges[:, 0]])]
    numbers, of_triangles = np.unique(of_triangles, return_inverse=True)
    parts = _parts(corners, volumes, of_triangles)
    volumes *= parts.signs[of_triangles]
    volume, sums = float(volumes.sum()), corners.sum(axis=1)
    if not volume > 0:
        raise InputError("encloses no volume")
    centre = volumes @ sums / 4 / volume
    spread = sum((volumes * points.T) @ points for points in (sums, *corners.transpose(1, 0, 2))) / 20 / volume
    spread = spread - np.outer(centre, centre)
    if np.linalg.eigvalsh(spread).min() <= 0:
        raise InputError("has parts that are inside out; repair its normals in a mesh editor")
    kept, edges = np.isin(part, numbers[parts.signs != 0]), _edges(faces)
    edges = np.vstack([edges[edges[:, 0] < edges[:, 1]], open_edges])
    edges = (np.cumsum(kept) - 1)[edges[kept[edges[:, 0]]]]
    return Enclosed(
        vertices[kept],
        edges,
        volume,
        centre + origin,
        np.trace(spread) * np.eye(3) - spread,
        holes,
        int((parts.signs == 0).sum()),
        parts.may_overlap,
    )
