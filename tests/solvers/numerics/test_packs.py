"""A lane of a pack holds what the same operation gives on a float, whatever its neighbours hold."""

import math
import os
import subprocess
import sys

import numba
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from rockspec_solvers.numerics.compiling import inline
from rockspec_solvers.numerics.packs import (
    WIDTH,
    aligned_zeros,
    alone,
    any_of,
    entry,
    fma,
    numbers_of,
    packed,
    packs_of,
    where,
    width_of,
    with_entry,
)
from tests.helpers import ROOT

COUNT, RESULTS = 16, 16
NUMBERS = arrays(float, COUNT, elements=st.floats() | st.sampled_from([0.0, -0.0, 1.0, math.nan]), fill=st.nothing())


@inline
def operations(a, b, out, at):
    out[at], out[at + COUNT], out[at + 2 * COUNT], out[at + 3 * COUNT] = a + b, 2 - a, a * b, a / b
    out[at + 4 * COUNT], out[at + 5 * COUNT] = math.sqrt(abs(a)), math.copysign(-a, b)
    out[at + 6 * COUNT], out[at + 7 * COUNT] = where(a < b, a, 1.0), where(a <= b, 1.0, b)
    out[at + 8 * COUNT], out[at + 9 * COUNT] = where(a == b, 1.0, 0.0), where(a != b, 1.0, 0.0)
    out[at + 10 * COUNT], out[at + 11 * COUNT] = where((a > 0) & (b >= 0), a, b), where((a > 0) | (not b > 0), a, b)
    out[at + 12 * COUNT], out[at + 13 * COUNT] = min(a, b), max(a, b)
    out[at + 14 * COUNT], out[at + 15 * COUNT] = fma(a, b, a), fma(a, 3.0, b)


@numba.njit(error_model="numpy")
def both_ways(a, b, in_packs, one_by_one):
    for at in range(0, COUNT, WIDTH):
        operations(packs_of(numbers_of(a))[at], packs_of(numbers_of(b))[at], packs_of(numbers_of(in_packs)), at)
    for at in range(COUNT):
        operations(a[at], b[at], numbers_of(one_by_one), at)


@given(NUMBERS, NUMBERS)
def test_each_lane_is_rounded_as_a_float_is(a, b):
    in_packs, one_by_one = np.zeros((2, RESULTS, COUNT))
    both_ways(a, b, in_packs.ravel(), one_by_one.ravel())
    with np.errstate(all="ignore"):
        plain = [a + b, 2 - a, a * b, a / b, np.sqrt(np.abs(a)), np.copysign(-a, b), np.where(a < b, a, 1)]
    plain += [np.where(a <= b, 1, b), a == b, a != b, np.where((a > 0) & (b >= 0), a, b)]
    plain += [np.where((a > 0) | ~(b > 0), a, b), list(map(min, a, b)), list(map(max, a, b))]
    np.testing.assert_array_equal(in_packs[:14], plain)
    np.testing.assert_array_equal(in_packs[14:], one_by_one[14:])


@numba.njit
def single_lanes(values, out):
    pack, packs = packs_of(numbers_of(values))[1], packs_of(numbers_of(out))
    packs[0], packs[WIDTH], packs[2 * WIDTH] = with_entry(pack, 2, -1.0), alone(7.0), packed(7.0)
    return entry(pack, 3), width_of(pack), width_of(1.0), any_of(pack > WIDTH - 0.5), any_of(pack > WIDTH)


def test_single_lanes_are_read_and_written():
    out = np.ones((3, WIDTH))
    assert single_lanes(np.arange(WIDTH + 2.0), out.ravel()) == (4, WIDTH, 1, True, False)
    assert out.tolist() == [[1, 2, -1, *range(4, WIDTH + 1)], [7] + [0] * (WIDTH - 1), [7] * WIDTH]


def test_aligned_arrays_start_on_a_cache_line():
    for rows in (aligned_zeros(count, 3) for count in range(1, 20)):
        assert rows.ctypes.data % 64 == 0 and rows.flags.c_contiguous and rows.shape[1] == 3 and not rows.any()


PEAKS = """
import numpy as np
from rockspec_solvers.motions.waveform import waveform
from rockspec_solvers.numerics.packs import WIDTH
from rockspec_solvers.rocking import RockingSolver
from tests.helpers import SUPPORTED, shaking

print(WIDTH)
for block in SUPPORTED.values():
    print(*RockingSolver(block).peaks(waveform(shaking(1)), np.linspace(0.5, 1.3, 21)).demands["rotation"])
"""


def test_a_processor_with_narrower_registers_finds_the_same_histories(tmp_path):
    def found(**settings):
        done = subprocess.run(
            [sys.executable, "-c", PEAKS],
            env=os.environ | settings,
            cwd=ROOT,
            capture_output=True,
            text=True,
            check=True,
        )
        width, *peaks = done.stdout.split()
        return int(width), np.array(peaks, dtype=float)

    (_, here), (width, narrow) = found(), found(NUMBA_CPU_NAME="generic", NUMBA_CACHE_DIR=str(tmp_path))
    assert width == 4 and np.isinf(here).any() and (np.isfinite(here) & (here > 0)).sum() > 20
    np.testing.assert_allclose(narrow, here, rtol=1e-6, atol=1e-9)  # it has no fused multiply-add either
