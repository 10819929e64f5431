"""A body's history in pictures: from the side in motion, and the path of its base in plan."""

import math

import numpy as np

from rockspec.display import engineers
from rockspec.report.colours import COLOURS, GREY, INK
from rockspec.report.plotting import Picture, panels, short
from rockspec.report.systems.animation import HEIGHT, LONGEST, MARGIN, MOST_FRAMES, WIDTH, moving_polygon, svg_of
from rockspec.results.systems.blocks import BlockResponse, Poses
from rockspec.units import Array, Integers

CORNERS = 20  # of each outline; an animation needs the same number in every frame
LEAST_PATH = 1e-4  # m
_VIEWS = (((0, 2), "Along x, the width"), ((1, 2), "Along y, the depth"), ((0, 1), "From above"))


def _placed(poses: Poses, frames: Integers, body: int) -> Array:
    """A body's outline, by frame."""
    scalar, axis = poses.turns[frames, body, None, :1], poses.turns[frames, body, None, 1:]
    twice = 2 * np.cross(axis, poses.outlines[body])
    return np.asarray(
        poses.positions[frames, body, None] + poses.outlines[body] + scalar * twice + np.cross(axis, twice)
    )


def _hull(points: Array) -> Array:
    """By frame, from points in a plane."""
    angles = 2 * math.pi * (np.arange(CORNERS) + 0.5) / CORNERS
    farthest = (points @ np.array([np.cos(angles), np.sin(angles)])).argmax(axis=1)
    return np.take_along_axis(points, farthest[..., None], axis=1)


def animation(name: str, response: BlockResponse, poses: Poses) -> Picture:
    history = response.history
    assert history.clearance is not None
    peak = int(np.abs(poses.time - history.time.magnitude[history.clearance.magnitude.argmax()]).argmin())
    span = int(np.searchsorted(poses.time, LONGEST)) + 1
    first, stride = max(0, min(peak - span // 2, poses.time.size - span)), math.ceil(span / MOST_FRAMES)
    frames = np.arange(first + (peak - first) % stride, min(first + span, poses.time.size), stride)
    start, end = poses.time[frames[[0, -1]]]
    bodies = [_placed(poses, frames, body) for body in range(len(poses.outlines))]
    views = _VIEWS[:1] if poses.is_planar else _VIEWS
    reach = max(np.abs(body[..., : 1 if poses.is_planar else 2]).max() for body in bodies)
    top = max(*(body[..., 2].max() for body in bodies), 0 if poses.is_planar else 2 * reach)
    room, parts = 0.47 * WIDTH / len(views), []
    scale, floor = min((HEIGHT - 2 * MARGIN) / top, room / reach), HEIGHT - MARGIN
    for number, (axes, label) in enumerate(views):
        middle = WIDTH * (number + 0.5) / len(views)
        origin = [middle, floor if axes[1] == 2 else HEIGHT / 2 - 6]
        parts.append(f'<text x="{middle}" y="{HEIGHT - 6}" text-anchor="middle">{label}</text>')
        if axes[1] == 2:
            parts.append(f'<path d="M{middle - room:.0f} {floor}h{2 * room:.0f}" stroke="{GREY}"/>')
        for body in bodies:
            outline = _hull(body[..., axes]) * [scale, -scale] + origin
            parts.append(moving_polygon(outline, (peak - frames[0]) // stride, max(end - start, 0.1), "#dbe7f5d0"))
    caption = f"{name} under {response.name}, from {start:.1f} to {end:.1f} s, in real time and to scale."
    return Picture(svg_of(parts), caption + ("" if poses.is_planar else " Each body is shown by its convex hull."))


def plan(name: str, response: BlockResponse) -> Picture | None:
    """None for a planar block, whose slide is drawn over time, and for a base that stays in place."""
    history = response.history
    if history.slide_x is None or history.slide_y is None or history.twist is None:
        return None
    if np.hypot(history.slide_x.magnitude, history.slide_y.magnitude).max() < LEAST_PATH:
        return None
    (x, unit), (y, _) = engineers(history.slide_x), engineers(history.slide_y)
    figure, ((path, twist),) = panels(1, 2, 3.6)
    path.plot(x, y, color=COLOURS[0], lw=0.9)
    path.plot(0, 0, "o", color=INK, mfc="white", label="Start")
    path.plot(x[-1], y[-1], "X" if response.toppled else "o", color=INK, label="Topples" if response.toppled else "End")
    path.set(xlabel=f"Along x, the width ({unit})", ylabel=f"Along y, the depth ({unit})", title=short(name))
    path.set_aspect("equal", adjustable="datalim")
    path.legend()
    twist.plot(history.time.magnitude, np.degrees(np.unwrap(history.twist.magnitude)), color=COLOURS[0], lw=0.9)
    twist.set(xlabel="Time (s)", ylabel="Twist (°)")
    return Picture(figure, f"The path of the middle of the base of {name} under {response.name}, on what it stands on.")
