"""Elementary functions from operations that vectorise."""

from rockspec_solvers.numerics.compiling import inline
from rockspec_solvers.numerics.packs import fma


@inline
def sine_and_cosine(angle: float, curvature: float) -> tuple[float, float]:
    """Taylor series, within 7e-10 up to 90°. A curvature of 0 gives the angle and 1."""
    x = curvature * angle * angle
    x2 = x * x
    sine_high = fma(x2, 1 / 6227020800, fma(x, -1 / 39916800, 1 / 362880))
    cosine_high = fma(x2, fma(x, -1 / 87178291200, 1 / 479001600), fma(x, -1 / 3628800, 1 / 40320))
    sine = fma(x2 * x2, sine_high, fma(x2, fma(x, -1 / 5040, 1 / 120), fma(x, -1 / 6, 1.0)))
    cosine = fma(x2 * x2, cosine_high, fma(x2, fma(x, -1 / 720, 1 / 24), fma(x, -1 / 2, 1.0)))
    return angle * sine, cosine
