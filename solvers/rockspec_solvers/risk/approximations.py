"""What the approximate methods share."""

from rockspec.model.analyses.monte_carlo import MonteCarlo

SAMPLING = MonteCarlo.kind  # the analysis that their warnings point to
