"""The statements of Psycharis et al. that are tied to PGA and PGV, and so not to the strength of their motions.

Run `python -m tests.validation.psycharis_study`: 20 motions in each of the paper's 35 scenarios.
"""

import numpy as np

import rockspec as rs
from tests.helpers import ROOT, G


def cloud(samples=20):
    case = rs.load(ROOT / "cases/parthenon-column.toml")
    distances = [f"{distance} km" for distance in np.arange(5, 20.1, 2.5)]
    motion = case.ground_motion.changed(magnitudes=[5.5, 6, 6.5, 7, 7.5], distances=distances)
    case = case.changed(ground_motion=motion, analyses={"study": rs.Scenarios(samples=samples, seed=1)}, expect=())
    return next(iter(rs.run(case)["study"].values())).cloud


if __name__ == "__main__":
    found = cloud()
    pga, pgv = found.pga / G, found.pgv
    top, dislocation = found.demands["top_displacement"], found.demands["dislocation"]
    for label, reached in (("top displacement above 1", top > 1), ("dislocation above 0.02", dislocation > 0.02)):
        print(label, reached.sum(), "PGV: least, 5 %, median", np.percentile(pgv[reached], [0, 5, 50]).round(2))
    for label, chosen in (("PGA near 0.3 g", abs(pga - 0.3) <= 0.05), ("PGV near 0.45 m/s", abs(pgv - 0.45) <= 0.05)):
        print(
            label, chosen.sum(), f"top {(top[chosen] > 0.35).mean():.2f}", f"{(dislocation[chosen] > 0.01).mean():.2f}"
        )
