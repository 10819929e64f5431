"""Solvers that feel another ground motion than they were given: by a fault, or by round-off."""

from contextlib import ExitStack, contextmanager
from unittest import mock

import numpy as np

import rockspec.assessment  # noqa: F401  (registers the solvers)
from rockspec_solvers.dynamics.base import Dynamics
from rockspec_solvers.dynamics.floors import OnFloor
from rockspec_solvers.motions.waveform import waveform


def scaled(factor):
    return lambda ground: ground * factor


def last_bits(seed):
    """Each sample moves by up to four units in its last place, as between two builds of an FFT."""

    def change(ground):
        units = np.random.default_rng(seed).integers(-4, 5, ground.shape)
        return np.where(ground == 0, 0.0, ground + np.spacing(ground) * units)  # padding is zero on any platform

    return change


def _solvers(base=Dynamics):
    for solver in base.__subclasses__():
        if solver is not OnFloor:  # it hands on to another
            yield solver
            yield from _solvers(solver)


@contextmanager
def mutated(change):
    """Within this, every solver of a system integrates `change(ground)`."""

    def wrapped(method):
        def call(self, motion=None, *arguments, **keywords):
            if isinstance(motion, np.ndarray):
                motion = change(motion)
            elif motion is not None:
                motion = waveform(motion)
                motion = motion._replace(acceleration=change(motion.acceleration))
            return method(self, motion, *arguments, **keywords)

        return call

    with ExitStack() as stack:
        for solver in set(_solvers()):
            for name in {"peaks", "ensemble", "solve"} & vars(solver).keys():
                stack.enter_context(mock.patch.object(solver, name, wrapped(vars(solver)[name])))
            if "peaks_of_each" in vars(solver):  # so that each motion goes through `peaks`
                stack.enter_context(mock.patch.object(solver, "peaks_of_each", Dynamics.peaks_of_each))
        yield
