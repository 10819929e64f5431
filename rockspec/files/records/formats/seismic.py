"""miniSEED and SAC, through ObsPy."""

import io
import re
import struct
import warnings
from typing import Any

import numpy as np

from rockspec.errors import InputError
from rockspec.files.records.channel import Channel, not_acceleration, oriented
from rockspec.files.records.directions import is_vertical

NAMES = {"MSEED": "miniSEED", "SAC": "SAC"}
_SAC_VERSION_AT, _SAC_HEADER = 304, 632
_SAC_CONTENT = {6: "displacement", 7: "velocity", 50: "volts"}


def format_of(data: bytes) -> str | None:
    if re.match(rb"[0-9 ]{6}[DRQM][ \x00]", data) and b"\x00" in data[:64]:
        return "MSEED"
    if len(data) >= _SAC_HEADER and any(
        struct.unpack_from(f"{end}i", data, _SAC_VERSION_AT)[0] in (6, 7) for end in "<>"
    ):
        return "SAC"
    return None


def read(data: bytes, file_format: str) -> list[Channel]:
    try:
        import obspy
    except ImportError:
        raise InputError(
            f'{NAMES[file_format]} needs ObsPy: run pip install ".[obspy]" in the rockspec folder, or pip install obspy'
        ) from None
    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        try:
            traces = obspy.read(io.BytesIO(data), format=file_format)
        except Exception as error:  # ObsPy has no exception of its own for a bad file
            raise InputError(f"ObsPy cannot read this {NAMES[file_format]} file: {error}") from None
    for complaint in complaints:
        if re.search("end of file|last (record|reclen)|skip|corrupt", str(complaint.message), re.IGNORECASE):
            raise InputError(f"the file is truncated or damaged: {complaint.message}")
    if file_format == "MSEED" and len(data) % min((trace.stats.mseed.record_length for trace in traces), default=1):
        raise InputError("the file is truncated: it ends within a record")
    seen: dict[str, Any] = {}
    for trace in traces.sort():
        if trace.id in seen:
            raise InputError(f"channel {trace.id} has a gap or overlap at {seen[trace.id].stats.endtime}")
        seen[trace.id] = trace
    codes = [trace.stats.channel for trace in traces]
    return [_channel(trace, trace.stats.channel if len(set(codes)) == len(codes) else trace.id) for trace in traces]


def _channel(trace: Any, name: str) -> Channel:
    sac, code = trace.stats.get("sac", {}), trace.stats.channel
    if sac.get("idep") in _SAC_CONTENT:
        raise not_acceleration(_SAC_CONTENT[sac["idep"]])
    if trace.data.dtype.kind != "f":
        raise InputError(f"channel {trace.id} holds raw counts; remove the instrument's response with ObsPy first")
    seismometer = len(code) == 3 and code[1] == "H"
    notes = (f"{code} is a seismometer's code; make sure that the file holds acceleration",) if seismometer else ()
    step = float(f"{trace.stats.delta:.7g}")  # SAC keeps it in single precision
    channel = Channel(name or "1", np.asarray(trace.data, dtype=np.float64), None, step, is_vertical(code), notes=notes)
    return oriented(channel, sac.get("cmpinc"))
