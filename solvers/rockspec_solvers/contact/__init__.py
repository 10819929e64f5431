"""Rigid bodies that slide, rock in three dimensions, or stand on each other."""

from rockspec_solvers.contact.bodies import BodySolver
from rockspec_solvers.contact.sliding import SlidingSolver

__all__ = ["BodySolver", "SlidingSolver"]
