"""Elementary functions from operations that vectorise."""

from collections.abc import Callable

from llvmlite import ir
from numba import float64
from numba.extending import intrinsic

from rockspec_solvers.numerics.compiling import inline


def _fused(context: object, a: object, b: object, c: object) -> tuple[object, object]:
    """a b + c, in one rounding where the processor can. Unlike fast-math, it is the same in a vector and alone."""

    def generate(context: object, builder: ir.IRBuilder, signature: object, values: list[ir.Value]) -> object:
        double = values[0].type
        shape = ir.FunctionType(double, [double] * 3)
        return builder.call(builder.module.declare_intrinsic("llvm.fmuladd", [double], shape), values)

    return float64(float64, float64, float64), generate


fma: Callable[[float, float, float], float] = intrinsic(_fused)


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
