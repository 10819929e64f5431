"""One record, written in a random layout, is always read back."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from rockspec import Quantity
from rockspec.files.records.channel import Settings
from rockspec.files.records.record import read_record
from tests.helpers import G, shaking

STEP = 0.005
# As a header spells it, and its size in m/s².
UNITS = [
    ("g", G),
    ("cm/s2", 0.01),
    ("GAL", 0.01),
    ("m/s/s", 1),
    ("g/10", G / 10),
    ("0.001 g", G / 1000),
    ("mm/s^2", 1e-3),
]
STEPS = ["dt = 0.005", "Time step: 5 msec", "Sampling rate (Hz): 200", "{count} points at 0.005 sec intervals"]
TITLES = ["", "Made-up event, 1 January 2000, station 12\n", "# Hill\n\n# M 6.5, 12.5 km\n"]
ENDS = ["", "\n\n", "*** End Data ***\n", "END\n"]


@st.composite
def files(draw):
    """The bytes, what the user has to add, and the samples in m/s²."""
    values = shaking(draw(st.integers(0, 9)), samples=draw(st.integers(200, 260))).acceleration.magnitude
    unit, size = draw(st.sampled_from(UNITS))
    timed, states_unit, states_step = draw(st.tuples(st.booleans(), st.booleans(), st.booleans()))
    size = size if states_unit else 1
    pattern = draw(st.sampled_from(["%.7e", "%.8f", "%16.7E"]))
    samples = [[f"{at * STEP:.3f}"] * timed + [pattern % (value / size)] for at, value in enumerate(values)]
    a_row, delimiter = draw(st.integers(1, 8)), draw(st.sampled_from([" ", "   ", "\t", ",", ", ", ";"]))
    rows = [[cell for sample in samples[at : at + a_row] for cell in sample] for at in range(0, len(samples), a_row)]
    body = "".join(delimiter.join(row) + "\n" for row in rows)
    if "," not in delimiter and draw(st.booleans()):
        body = body.replace(".", ",")
    lines = [f"Units: {unit}\n"] * states_unit
    lines += [draw(st.sampled_from(STEPS)).format(count=values.size) + "\n"] * states_step
    text = draw(st.sampled_from(TITLES)) + "".join(draw(st.permutations(lines))) + body + draw(st.sampled_from(ENDS))
    data = text.replace("\n", draw(st.sampled_from(["\n", "\r\n"]))).encode(draw(st.sampled_from(["utf-8", "utf-16"])))
    return (
        data,
        Settings(None if states_unit else "m/s^2", None if timed or states_step else Quantity(STEP, "s")),
        values,
    )


@settings(max_examples=100)
@given(files())
def test_a_record_is_read_back_from_any_layout(file):
    data, given_keys, values = file
    (part,) = read_record(data, "record.txt", given_keys).components
    assert (part.motion.time_step.m_as("s"), part.vertical) == (STEP, None)
    assert all("were multiplied by" in warning for warning in part.warnings)
    np.testing.assert_allclose(part.motion.acceleration.m_as("m/s^2"), values, atol=1e-6)
