"""Median toppling PGV of the nine unanchored bookcases and cabinets of FEMA P-58, on the far-field records.

Run `python -m tests.validation.bookcase_study`. P-58 gives no second size in plan; the box is 36 in long.
"""

import rockspec as rs

# Depth and height in inches, and the published median in m/s.
PUBLISHED = {
    "102a": (12.625, 29, 0.724),
    "103a": (12.625, 41, 0.493),
    "104a": (12.625, 56, 0.361),
    "105a": (12.625, 71, 0.290),
    "106a": (12.625, 81.25, 0.251),
    "112a": (15, 24, 1.229),
    "114a": (15, 52, 0.498),
    "124a": (18.6, 52.5, 0.688),
    "125a": (18.6, 67.75, 0.526),
}


def medians(depth, height):
    """In m/s: in one plane, and as a box under both components."""
    planar = rs.Block(width=f"{depth} in", height=f"{height} in", mass="100 kg")
    levels = rs.Range(start="0.1 m/s", stop="3 m/s", step="0.1 m/s")
    case = rs.Case(
        systems={"planar": planar, "box": planar.changed(depth="36 in")},
        ground_motion=rs.FemaP695(set="far_field", horizontal_components=2),
        limit_states={"falls": rs.LimitState(demand="toppling")},
        analyses={"fragility": rs.Incremental(intensity="pgv", levels=levels, resamples=200)},
    )
    return [part.limit_states["falls"].median.magnitude for part in rs.run(case)["fragility"].values()]


if __name__ == "__main__":
    for name, (depth, height, published) in PUBLISHED.items():
        planar, box = medians(depth, height)
        print(f"| {name} | {depth} × {height} | {published:.2f} | {planar:.2f} | {box:.2f} |", flush=True)
