"""The error of both averaging methods against Monte Carlo.

python -m tests.validation.mitseas_study            the paper's six systems, with either damping
python -m tests.validation.mitseas_study RECORD     the same with a seed record
python -m tests.validation.mitseas_study others     forty other systems and motions, drawn at random
"""

import math
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy import optimize

import rockspec as rs
from rockspec_solvers.motions import SpectrumCompatibleProcess
from rockspec_solvers.statistics.lognormal import fit
from rockspec_solvers.winkler import WinklerSolver, amplitude, energy
from tests.helpers import G

BLOCKS = {"1": ("0.42 m", "8.67 kg"), "2": ("0.28 m", "5.84 kg")}
BEDS = {"A": (2.89e7, 8.95e8), "B": (6.88e6, 1.3e8), "C": (6.42e6, 1.65e8)}
NAMES = [block + bed for block in BLOCKS for bed in BEDS]
ENVELOPE = rs.JenningsEnvelope(rise_until="1.65 s", hold_until="25.8 s")


def marble(name, model="condensed"):
    (height, mass), (stiffness, damping) = BLOCKS[name[0]], BEDS[name[1]]
    support = rs.Winkler(stiffness=f"{stiffness} N/m^2", damping=f"{damping} N*s/m^3", model=model)
    return rs.Block(width="0.07 m", height=height, mass=mass, support=support)


def eurocode(ag, **keys):
    spectrum = rs.Eurocode8Spectrum(type=1, ground="B", ag=f"{ag} g")
    return rs.SpectrumCompatible(**{"spectrum": spectrum, "envelope": ENVELOPE, "duration": "40 s"} | keys)


def errors(block, process, ground):
    """Monte Carlo's median scale; then each method's error in it, and its largest error in survival."""
    solver = WinklerSolver(block)
    diffusion, linearized = energy.diffusion(solver.bed, process), amplitude.linearized(solver.bed, process)
    methods = (
        lambda s: energy.survival(diffusion, s)[-1],
        lambda s: amplitude.survival(linearized, s, 0.5).survival[-1],
    )
    medians = [optimize.brentq(lambda s, m=method: m(s) - 0.5, 0.05, 30, xtol=1e-4) for method in methods]

    def toppled(scale):
        return sum(
            np.isfinite(solver.ensemble(scale * rows, process.time_step).collapse_times).sum() for rows in ground
        )

    scales, samples = medians[0] * np.array([0.8, 0.9, 1, 1.15]), sum(map(len, ground))
    with ThreadPoolExecutor(2) as pool:
        counts = np.array(list(pool.map(toppled, scales)))
    median = math.exp(fit(np.log(scales), counts[None], samples).log_median[0])
    gaps = [
        max((method(s) - 1 + n / samples for s, n in zip(scales, counts, strict=True)), key=abs) for method in methods
    ]
    return median, medians[0] / median - 1, gaps[0], medians[1] / median - 1, gaps[1]


def batches(process, samples):
    return [process.draw(1, first, 100) for first in range(0, samples, 100)]


def other_case(random):
    """A block, a foundation and a motion from the range that the solver calls checked."""

    def between(low, high):
        return math.exp(random.uniform(math.log(low), math.log(high)))

    h, frequency, ratio, hold = between(0.1, 1.5), between(10, 75), between(0.005, 0.06), between(8, 30)
    b = h * between(0.12, 0.3)
    inertia = (b * b + 4 * h * h) / 3
    stiffness = 1.5 * (frequency**2 * inertia + G * h) / b**3
    damping = 6 * ratio * frequency * stiffness * inertia / (b * b * G)
    model = str(random.choice(["condensed", "condensed_as_published"], p=[0.75, 0.25]))
    support = rs.Winkler(stiffness=f"{stiffness} N/m^2", damping=f"{damping} N*s/m^3", model=model)
    spectrum = rs.Eurocode8Spectrum(
        type=int(random.integers(1, 3)), ground=str(random.choice(list("ABCDE"))), ag="0.2 g"
    )
    envelope = rs.JenningsEnvelope(rise_until="2 s", hold_until=f"{2 + hold} s", decay="0.5 1/s")
    label = f"h {h:.2f} b/h {b / h:.2f} ω {frequency:4.1f} ζ {ratio:.3f} {hold:4.1f} s"
    label += f" {spectrum.type}{spectrum.ground} {model[-9:]}"
    block = rs.Block(width=f"{2 * b} m", height=f"{2 * h} m", mass="1 kg", support=support)
    return label, block, SpectrumCompatibleProcess(rs.SpectrumCompatible(spectrum=spectrum, envelope=envelope))


def show(label, row):
    print(label, "median {:.3f}; energy {:+.1%}, {:+.3f}; amplitude {:+.0%}, {:+.2f}".format(*row), flush=True)


if __name__ == "__main__":
    if sys.argv[1:] == ["others"]:
        generator = np.random.default_rng(1)
        for _ in range(40):
            name, system, motions = other_case(generator)
            show(name, errors(system, motions, batches(motions, 2000)))
    else:
        spec = eurocode(
            0.1, **({"seed_record": sys.argv[1], "envelope": rs.JenningsEnvelope()} if sys.argv[1:] else {})
        )
        motions = SpectrumCompatibleProcess(spec, *rs.read_motions(spec))
        drawn = batches(motions, 4000)
        for law in ("condensed", "condensed_as_published"):
            for name in NAMES:
                show(f"{name} {law}", errors(marble(name, law), motions, drawn))
