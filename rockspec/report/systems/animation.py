"""A column's history as an SVG picture that moves by itself. Where it cannot, it shows the largest sway."""

import math

import numpy as np

from rockspec.model.systems.columns import Column
from rockspec.report.colours import COLOURS, GREY
from rockspec.report.plotting import Picture
from rockspec.results.systems.columns import ColumnResponse
from rockspec.units import Array, value_in

WIDTH, HEIGHT, MARGIN = 864, 340, 26
MOST_FRAMES, LONGEST = 160, 16.0  # s


def _outlines(column: Column) -> list[Array]:
    """Each body's lower and upper corners in its own axes."""

    def ring(sides: int, radius: float, level: float, start: float = 0.0) -> Array:
        angles = start + 2 * math.pi / sides * np.arange(sides)
        return np.column_stack([radius * np.cos(angles), radius * np.sin(angles), np.full(sides, level)])

    bodies = [[ring(column.sides, a / 2, 0), ring(column.sides, b / 2, height)] for height, a, b in column.shaft()]
    if column.capital is not None:
        radius, height = value_in(column.capital.width, "m") / math.sqrt(2), value_in(column.capital.height, "m")
        bodies.append([ring(4, radius, level, math.pi / 4) for level in (0, height)])
    return [np.array(body) for body in bodies]


def moving_polygon(frames: Array, still: int, seconds: float, fill: str = "#dbe7f5") -> str:
    points = [" ".join(f"{x:.1f},{y:.1f}" for x, y in frame) for frame in frames]
    start = -seconds * still / max(len(points) - 1, 1)  # a printed page has the first instant
    motion = (
        f'<animate attributeName="points" begin="{start:.2f}s" dur="{seconds:.2f}s" '
        f'repeatCount="indefinite" values="{";".join(points)}"/>'
    )
    return f'<polygon points="{points[still]}" fill="{fill}" stroke="{COLOURS[0]}">{motion}</polygon>'


def svg_of(parts: list[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" stroke-width="0.7" '
        f'font-family="sans-serif" font-size="12">{"".join(parts)}</svg>'
    )


def _silhouette(corners: Array, axis: int) -> Array:
    """From frames of two faces: the four outermost corners, across and up."""
    frames = np.arange(len(corners))
    picks = [(0, np.argmin), (0, np.argmax), (1, np.argmax), (1, np.argmin)]
    outermost = [corners[frames, face, pick(corners[:, face, :, axis], axis=1)] for face, pick in picks]
    return np.stack(outermost, axis=1)[..., [axis, 2]]


def animation(name: str, column: Column, response: ColumnResponse) -> Picture:
    interval, faces = response.frame_time.magnitude, response.faces
    peak = int(np.hypot(*(faces[:, -1, 0, :2] - faces[0, -1, 0, :2]).T).argmax())
    span = round(LONGEST / interval)
    first, stride = max(0, min(peak - span // 2, len(faces) - span)), math.ceil(span / MOST_FRAMES)
    shown = np.arange(first + (peak - first) % stride, min(first + span, len(faces)), stride)
    still, seconds = (peak - shown[0]) // stride, max(len(shown) - 1, 1) * stride * interval
    bodies = [
        faces[shown, index, None, None, 0] + np.einsum("fca,tax->tfcx", outline, faces[shown, index, 1:])
        for index, outline in enumerate(_outlines(column))
    ]
    reach, top = max(np.abs(body[..., :2]).max() for body in bodies), max(body[..., 2].max() for body in bodies)
    scale, floor = min((HEIGHT - 2 * MARGIN) / top, WIDTH / 6.4 / reach), HEIGHT - MARGIN
    parts = []
    for axis, label in enumerate(("Along x, towards a vertex", "Along y", "From above: the base and the top")):
        middle = WIDTH * (2 * axis + 1) / 6
        parts.append(f'<text x="{middle}" y="{HEIGHT - 6}" text-anchor="middle">{label}</text>')
        if axis < 2:
            parts.append(f'<path d="M{middle - 110} {floor}h220" stroke="{GREY}"/>')
            parts += [
                moving_polygon(_silhouette(b, axis) * [scale, -scale] + [middle, floor], still, seconds) for b in bodies
            ]
        else:
            plans = ((bodies[0][:, 0], "#eef1f5"), (bodies[-1][:, 1], "#dbe7f5b0"))
            place = np.array([1, -1]) * WIDTH / 6.4 / reach
            parts += [
                moving_polygon(p[..., :2] * place + [middle, HEIGHT / 2], still, seconds, fill) for p, fill in plans
            ]
    start = shown[0] * interval
    caption = f"{name} under {response.name}, from {start:.1f} to {start + seconds:.1f} s, in real time and to scale."
    return Picture(svg_of(parts), caption)
