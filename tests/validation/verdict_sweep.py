"""Verdicts on random systems, motions and targets, each against a large sample from another seed.

Run `python -m tests.validation.verdict_sweep`, or add the first and last seed. It ends with status 1 if a `pass` is
refuted. Targets are drawn within a factor of five of the design's own risk, where a verdict is hardest.
"""

import math
import sys
from collections import Counter
from typing import NamedTuple

import numpy as np

import rockspec as rs

REFERENCE_SAMPLES, REFERENCE_MOTIONS = 4000, 400
REFERENCE_CONFIDENCE = 0.99
SHORT = rs.JenningsEnvelope(rise_until="1 s", hold_until="6 s", decay="1 1/s")
SITES = [
    rs.SpectrumCompatible(spectrum=spectrum, envelope=SHORT)
    for spectrum in (
        rs.Eurocode8Spectrum(type=1, ground="A", ag="0.35 g"),
        rs.Eurocode8Spectrum(type=1, ground="D", ag="0.25 g"),
        rs.Eurocode8Spectrum(type=2, ground="C", ag="0.3 g"),
        rs.Asce7Spectrum(sds="1 g", sd1="0.6 g", tl="8 s"),
        rs.Asce7Spectrum(sds="0.55 g", sd1="0.76 g", tl="16 s"),
    )
]
HAZARD = rs.PowerLaw(intensity="pga", level="0.3 g", return_period="475 year", exponent=3)


def spread(random, low, high):
    return math.exp(random.uniform(math.log(low), math.log(high)))


def pulse_and_noise(random):
    """From a soft site to rock, and half of them near a fault."""
    ground = spread(random, 4, 25)
    noise = rs.CloughPenzien(
        two_sided_intensity=f"{spread(random, 0.2, 0.8) / ground} m^2/s^3",
        ground_frequency=f"{ground} rad/s",
        ground_damping=random.uniform(0.3, 0.8),
        filter_frequency=f"{ground / 10} rad/s",
        filter_damping=0.8,
    )
    pulse = rs.VelocityPulse(
        peak_velocity=f"{random.uniform(0.1, 0.5)} m/s", period=f"{spread(random, 0.8, 3)} s", cycles=2, time="4 s"
    )
    envelope = rs.DoubleExponential(scale=4, slow_rate="0.3 1/s", fast_rate="0.6 1/s")
    return rs.PulsePlusNoise(
        duration="12 s", envelope=envelope, noise=noise, pulse=pulse if random.random() < 0.5 else None
    )


def site(random):
    return SITES[random.integers(len(SITES))]


def any_motion(random):
    return site(random) if random.random() < 0.5 else pulse_and_noise(random)


def block(random, lowest=0.4, highest=3.0, **keys):
    height = spread(random, lowest, highest)
    width = height * random.uniform(0.12, 0.3)
    return rs.Block(width=f"{width} m", height=f"{height} m", mass=f"{800 * width**2 * height} kg", **keys)


def oscillator(random):
    system = rs.Oscillator(period=f"{spread(random, 0.15, 3)} s", damping_ratio=spread(random, 0.01, 0.2))
    return system, site(random), "displacement", rs.SpectralMoments()


def slider(random):
    friction, period, slip = random.uniform(0.02, 0.12), random.uniform(2, 4), spread(random, 1e-3, 4e-3)
    stuck = 2 * math.pi * math.sqrt(slip / (9.81 * friction))
    system = rs.IsolatedStructure(
        period=f"{stuck} s", damping_ratio=0.002, post_yield_ratio=(stuck / period) ** 2, yield_displacement=f"{slip} m"
    )
    return system, pulse_and_noise(random), "displacement", rs.StatisticalLinearization()


def rubber(random):
    system = rs.IsolatedStructure(
        period=f"{random.uniform(0.6, 1.2)} s",
        damping_ratio=0.02,
        post_yield_ratio=random.uniform(0.02, 0.2),
        yield_displacement=f"{random.uniform(10, 40)} mm",
    )
    return system, pulse_and_noise(random), "displacement", rs.StatisticalLinearization()


def statue(random):
    pad = rs.Winkler(stiffness=f"{spread(random, 4e6, 1e7)} N/m^2", damping=f"{spread(random, 1e8, 3e8)} N*s/m^3")
    height = random.uniform(0.2, 0.45)
    system = rs.Block(width=f"{height * random.uniform(0.25, 0.4)} m", height=f"{height} m", mass="4 kg", support=pad)
    method = rs.EnergyAveraging if random.random() < 0.5 else rs.AmplitudeAveraging
    return system, site(random), "toppling", method(samples=2000)


def free(random):
    system = block(random)
    if random.random() < 0.5:
        system = system.changed(uncertain=[rs.Uncertain(key="width", distribution="lognormal", dispersion=0.15)])
    return system, any_motion(random), "rotation", rs.MonteCarlo(samples=1000)


def bolted(random):
    """With `slack` left unsaid."""
    system = block(random, friction=0.8)
    strength = system.mass * rs.Quantity(spread(random, 0.3, 1.0), "standard_gravity")
    system = system.changed(support=rs.Anchors(strength=strength.to("N"), yield_displacement="1 mm", ductility=8))
    return system, any_motion(random), "anchor_fracture", rs.MonteCarlo(samples=1000)


class Trial(NamedTuple):
    kind: str
    verdict: str
    least: float  # the reference's bounds on the risk, over the risk that is accepted
    most: float


def state_of(system, motion, state, analysis, hazard=None):
    case = rs.Case(
        systems={"it": system},
        ground_motion=motion,
        hazard=hazard,
        limit_states={"it": state},
        analyses={"a": analysis},
    )
    return rs.run(case, workers=1).results["a"]["it"].limit_states["it"]


def near_its_limit(random, system, motion, demand):
    if demand in ("toppling", "anchor_fracture"):
        return rs.LimitState(demand=demand)
    case = rs.Case(systems={"it": system}, ground_motion=motion, analyses={"a": rs.MonteCarlo(samples=128, seed=2)})
    high = rs.run(case, workers=1).results["a"]["it"].demands[demand].percentile_95
    if high is None or not high.magnitude > 0:
        return rs.LimitState(demand="toppling")
    return rs.LimitState(demand=demand, threshold=min(high * random.uniform(0.8, 1.1), 1.5 * high.units))


def on_reliability(random, seed, family):
    system, motion, demand, analysis = family(random)
    state = near_its_limit(random, system, motion, demand)
    real = system.changed(support=system.support.changed(slack=True)) if family is bolted else system
    reference = rs.MonteCarlo(samples=REFERENCE_SAMPLES, seed=10**6 + seed, confidence=REFERENCE_CONFIDENCE)
    truth = state_of(real, motion, state, reference)
    accepted = float(np.clip((1 - truth.reliability) * spread(random, 0.2, 5), 0.005, 0.6))
    state = state.changed(target=rs.Target(reliability=1 - accepted))
    verdict = state_of(system, motion, state, analysis.changed(seed=seed + 3)).verdict
    ends = truth.reliability_bounds
    return Trial(family.__name__, verdict, (1 - ends.upper) / accepted, (1 - ends.lower) / accepted)


def on_rate(random, seed):
    """44 motions are given as records, so no allowance for synthetic ones helps the verdict."""
    system, motion, state = block(random), pulse_and_noise(random), rs.LimitState(demand="toppling")
    fine = rs.Incremental(
        intensity="pga",
        levels=[f"{level} g" for level in np.geomspace(0.11, 4, 36)],
        samples=REFERENCE_MOTIONS,
        seed=10**6 + seed,
        resamples=500,
        confidence=REFERENCE_CONFIDENCE,
    )
    truth = state_of(system, motion, state, fine, HAZARD)
    accepted = truth.annual_rate_from_counts.magnitude * spread(random, 0.2, 5)
    state = state.changed(target=rs.Target(probability=-math.expm1(-accepted), period="1 year"))
    levels = rs.Range(start=f"{random.uniform(0.1, 0.6)} g", stop="2 g", step=f"{random.uniform(0.05, 0.3)} g")
    records = rs.Accelerograms(motions=rs.sample(motion, 44, seed=seed))
    verdict = state_of(system, records, state, rs.Incremental(intensity="pga", levels=levels), HAZARD).verdict
    ends = truth.annual_rate_from_counts_bounds
    return Trial("rate", verdict, ends.lower.magnitude / accepted, ends.upper.magnitude / accepted)


FAMILIES = (oscillator, slider, rubber, free, bolted, statue, None)


def trial(seed):
    random, family = np.random.default_rng([13, seed]), FAMILIES[seed % len(FAMILIES)]
    return on_rate(random, seed) if family is None else on_reliability(random, seed, family)


def refuted(one):
    return one.verdict == "pass" and one.least > 1


def main(first=0, last=308):
    trials = []
    for seed in range(first, last):
        trials.append(trial(seed))
        print(seed, *trials[-1], "REFUTED" * refuted(trials[-1]), flush=True)
    print("Verdicts:", dict(Counter(one.verdict for one in trials)))
    print("Refuted passes:", sum(map(refuted, trials)))
    print("Refuted fails:", sum(one.verdict == "fail" and one.most < 1 for one in trials))
    for label, limit in (("meet their target", 1), ("have at most half the risk accepted", 0.5)):
        sound = [one for one in trials if one.most <= limit]
        open_ = Counter(one.kind for one in sound if one.verdict == "inconclusive")
        print(f"Of {len(sound)} designs that {label}, {open_.total()} are inconclusive: {dict(open_)}")
    return int(any(map(refuted, trials)))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
