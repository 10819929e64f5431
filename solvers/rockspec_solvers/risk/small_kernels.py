"""Run as a program, it compiles the small kernels that an assessment on records needs once its histories have run."""

import numpy as np

from rockspec_solvers.motions.spectra import pseudo_accelerations
from rockspec_solvers.statistics.probit import probit

if __name__ == "__main__":
    probit(np.arange(3.0), np.array([[1.0, 2.0, 3.0]]), 4.0)
    pseudo_accelerations(np.ones(3), 0.01, np.ones(1), 0.05)
