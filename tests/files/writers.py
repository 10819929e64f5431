"""One invented record, written out in each agency's layout."""

import numpy as np

COUNT, STEP = 400, 0.01
_TIME = np.arange(COUNT) * STEP
# In cm/s², and large enough that fixed-width fields touch.
NORTH, EAST, UP = (
    np.round(peak * np.sin(rate * _TIME) * np.hanning(COUNT), 1) for peak, rate in ((410, 9), (250, 13), (90, 31))
)


def block(values, pattern, per_line):
    fields = [pattern % value for value in values]
    return "".join("".join(fields[at : at + per_line]) + "\n" for at in range(0, len(fields), per_line))


def peer(
    values=NORTH, component="090", sizes=f"NPTS= {COUNT}, DT= .0100 SEC,", content="ACCELERATION", pattern="%15.7E"
):
    head = f"PEER NGA STRONG MOTION DATABASE RECORD\nInvented-01, 1/1/2000, Hill, {component}\n"
    return head + f"{content} TIME SERIES IN UNITS OF G\n{sizes}\n" + block(values / 980.665, pattern, 5)


def esm(stream="HNN", content="ACCELERATION"):
    head = f"EVENT_NAME: X\nSAMPLING_INTERVAL_S: {STEP}\nNDATA: {COUNT}\nSTREAM: {stream}\nUNITS: cm/s^2\n"
    return head + f"PGA_CM/S^2: {np.abs(NORTH).max()}\nDATA_TYPE: {content}\nUSER5: \n" + block(NORTH, "%.6f", 1)


def csmip(old=False):
    text = ""
    for number, (name, values) in enumerate((("360 Deg", NORTH), ("Up", UP), (" 90 Deg", EAST)), 1):
        text += f"Corrected accelerogram   00000   Chan  {number}: {name}   from\nChan  {number}: {name}\n"
        text += f"Peak acceleration = {np.abs(values).max():9.3f}    cm/sec/sec  at 1.0 sec.\n"
        ending = ".  (UNITS: CM/SEC/SEC)" if old else ", in cm/sec2. (8f10.5)"
        for kind in ("accel", "veloc", "displ"):
            text += f"  {COUNT} points of {kind} data equally spaced at  .010 sec{ending}\n" + block(
                values, "%10.5f", 8
            )
        text += f"/&  ---  End of data for channel  {number}  ---\n"
    return text.upper() if old else text


def cosmos(azimuth=90, content="Corrected acceleration", values=NORTH):
    integers, reals = np.full(100, -999), np.full(100, -999.0)
    integers[53], reals[61] = azimuth, 1000 * STEP
    return (
        f"{content}    (Format v01.20 with  2 text lines)\nSta Chan   1:Other (Rcrdr Chan 1)\n"
        + " 100 Integer-header values follow on  10 lines, Format= (10I8)\n"
        + block(integers, "%8d", 10)
        + " 100 Real-header values follow on  20 lines, Format= (5F15.6)\n"
        + block(reals, "%15.6f", 5)
        + '   1 Comment line(s) follow, each starting with a "|":\n| none\n'
        + f"  {COUNT} acceleration pts, approx  4 secs, units=cm/sec2(04),Format=(8F10.5)\n"
        + block(values, "%10.5f", 8)
        + "End-of-data for Chan 1 acceleration\n"
    )


def smc(content="2 CORRECTED ACCELEROGRAM", from_up=90):
    integers, reals = np.full(48, -32768), np.full(50, 1.7e38)
    integers[[12, 15, 16]], reals[1] = (from_up, 2, COUNT), 1 / STEP
    head = f"{content}\n" + "*\n" * 4 + "station = Hill component=    360\n" + "*\n" * 5
    return head + block(integers, "%10d", 8) + block(reals, "%15.7E", 5) + "|\n| note\n" + block(NORTH, "%10.5f", 8)


def knet(direction="N-S"):
    head = "Origin Time       2000/01/01 00:00:00\n" + "Lat.              0\n" * 4 + "Station Code      XXX001\n"
    head += "Station Lat.      0\n" * 4 + "Sampling Freq(Hz) 100Hz\nDuration Time(s)  4\n"
    head += f"Dir.              {direction}\nScale Factor      2000(gal)/2000000\n"
    head += f"Max. Acc. (gal)   {np.abs(NORTH).max():.3f}\nLast Correction   2000/01/01 00:00:00\nMemo.\n"
    return head + block(np.round(NORTH * 1000) + 12345, "%8d ", 8)


def geonet():
    text, integers = "", np.zeros(40)
    integers[33:36] = COUNT
    for name, values in (("N10E", NORTH), ("S80E", EAST), ("Up", UP)):
        text += "Corrected accelerogram X GNS Science\n" + "text\n" * 8 + f"Number of points  {COUNT}\n"
        text += f"Instrument corrected data at 0.010 sec intervals\ntext\nComponent {name}  Axis\n"
        text += f"Acceleration:  peak {10 * np.abs(values).max():8.1f} mm/s/s at 1 sec\ntext\ntext\n"
        text += block(integers, "%8d", 10) + block(np.zeros(60), "%8.2f", 10) + block(10 * values, "%8.2f", 10) * 3
    return text


def unam():
    rule = "---------+" * 8 + "\n"
    head = "****\nARCHIVO ESTANDAR DE ACELERACION:\nORIENTACION C1-C6 (rumbo;orientacion) : /V/N90E/N00E\n"
    head += "ORIENTACION C7-C12 (rumbo;orientacion) :\nINTERVALO DE MUESTREO, C1-C6 (s) : /0.01/0.01/0.01\n"
    head += f"NUM. TOTAL DE MUESTRAS, C1-C6 : {f'/{COUNT - 2}' * 3}\nUNIDADES DE LOS DATOS : Gal (cm/s/s)\n"
    return (
        head
        + rule
        + "   CANAL-1   CANAL-2   CANAL-3\n"
        + rule
        + block(np.column_stack([UP, EAST, NORTH]).ravel(), "%10.3f", 3)
    )


def afad():
    head = f"STRONG GROUND MOTION RECORDS OF TURKIYE\nPLACE : MUĞLA\nNUMBER OF DATA : {COUNT}\n"
    head += "SAMPLING INTERVAL (sec) : 0.01\nRAW PGA VALUES (gal) : \n       N-S          E-W          U-D\n"
    return head + block(np.column_stack([NORTH, EAST, UP]).ravel(), "%13.6f", 3)


def cwb():
    head = "#Earthquake Information\n\n#StationCode: XXX\n#RecordLength(sec): 4\n#SampleRate(Hz): 100\n"
    head += "#AmplitudeUnit:  gal. DCoffset(corr)\n#DataSequence: Time U(+); N(+); E(+)\n#Data: 4F10.3\n"
    return head + block(np.column_stack([_TIME, UP, NORTH, EAST]).ravel(), "%10.3f", 4)


def knet_csv(names=("N-S", "E-W", "U-D")):
    columns = ",".join(f"{name}(gal)" for name in names)
    offsets = np.resize([-7.5, 21.0, 0.25], len(names))
    head = "#K-NET CSV\n#Record\n#SamplingFrequency(Hz)\n#100\n#DurationTime(s)\n#4\n"
    head += f"#Offset\n#{columns}\n#{','.join(map(str, offsets))}\n#Time,RelativeTime(s),{columns}\n"
    values = np.tile(np.column_stack([NORTH, EAST, UP]), len(names) // 3) + offsets
    return head + "".join(
        f"2000/01/01 00:00:{time:05.2f},{time:.2f},{','.join(f'{value:.2f}' for value in row)}\n"
        for time, row in zip(_TIME, values, strict=True)
    )


def jma():
    head = "SITE CODE= 000,35.1,135.2,10,6.0\n LAT.= 35.0\n LON.= 135.0\n SAMPLING RATE= 100Hz\n"
    head += " UNIT  = gal(cm/s/s)\nINITIAL TIME = 2000 01 01 00 00 00\n NS,EW,UD\n"
    return head + "".join(f"{north},{east},{up}\n" for north, east, up in zip(NORTH, EAST, UP, strict=True))


def old_itaca(direction="NS"):
    head = f"Event Date & Time : 2000-01-01 00:00:00\nOrientation : {direction}\n"
    head += f"Filter Cut-off Frequency (Hz) : 0.100 - 25.000\nTime Increment (s) : {STEP}\nNumber of Data : {COUNT}\n"
    return head + "PGA (m/s/s) : 4.086\nAcceleration time series in m/s/s\n" + block(NORTH / 100, "%14.7E", 5)


def usc():
    text = "CORRECTED ACCELEROGRAM  X  COMP N10E\nFILE     0 OF UNCORRECTED ACCELEROGRAM DATA OF VOLUME I:\n"
    text += "COMP N10E\nUNITS ARE SEC AND G/10\n"
    for kind, unit in (("ACC", "CM/SEC/SEC"), ("VEL", "CM/SEC"), ("DIS", "CM")):
        text += f"   {COUNT} POINTS OF {kind} DATA EQUALLY SPACED AT   .010 SEC.  IN UNITS {unit}\n"
        text += block(NORTH, "%10.3f", 8)
    return text


def _volume_1(opening, component):
    lines = [opening, *["text"] * 5, component, *["text"] * 3, f"NO. OF POINTS = {COUNT}  DURATION = 4.000"]
    lines += ["UNITS ARE SECONDS AND G/10", "", *["    0"] * 7, "  .0", "  .100000E+03  .0", *["  .0"] * 5]
    return "\n".join(lines) + "\n"


def bhrc():
    return "".join(
        _volume_1("* VOL1DS FILE:  0000/01", f"COMP {name}") + block(values / 98.0665, "%15.7E", 10) + "/&\n"
        for name, values in (("L1", NORTH), ("V2", UP), ("T3", EAST))
    )


def usc_volume_1(times, values):
    head = _volume_1("FILE     0 OF UNCORRECTED ACCELEROGRAM DATA OF VOLUME I:", "COMP N10E")
    return head + block(np.column_stack([times, values]).ravel(), "%7.3f", 10)


def csmip_volume_1():
    text = _volume_1("Uncorrected Accelerogram Data", "Chan  1: 360 Deg")
    text += f"   {COUNT} Accelerogram points at 100 pts/sec in units of g .      Format: (8f12.9)\n"
    return text + block(NORTH / 980.665, "%12.9f", 8) + "/&  ---  End of Data for Channel  1  ---\n"


def text(heading="time (s),acc (cm/s2)\n", row="%.2f,%.1f\n"):
    return heading + "".join(row % pair for pair in zip(_TIME, NORTH, strict=True))


# Each layout, with the names and values of its horizontal channels.
LAYOUTS = {
    "peer": (peer(), {"090": NORTH}),
    "old peer": (peer(sizes=f"{COUNT}    0.0100    NPTS, DT", component="090 (CUE)"), {"090": NORTH}),
    "touching peer": (peer(sizes=f"NPTS={COUNT}, DT= 1.0E-02 SEC", pattern="%.7E"), {"090": NORTH}),
    "esm": (esm(), {"HNN": NORTH}),
    "csmip": (csmip(), {"360 Deg": NORTH, "90 Deg": EAST}),
    "old csmip": (csmip(old=True), {"360 DEG": NORTH, "90 DEG": EAST}),
    "cosmos": (cosmos(), {"Other": NORTH}),
    "smc": (smc(), {"360": NORTH}),
    "knet": (knet(), {"N-S": NORTH - NORTH.mean()}),
    "geonet": (geonet(), {"N10E": NORTH, "S80E": EAST}),
    "unam": (unam(), {"N90E": EAST, "N00E": NORTH}),
    "afad": (afad(), {"N-S": NORTH, "E-W": EAST}),
    "cwb": (cwb(), {"N": NORTH, "E": EAST}),
    "knet csv": (knet_csv(), {"N-S": NORTH, "E-W": EAST}),
    "old itaca": (old_itaca(), {"column 1": NORTH}),
    "usc": (usc(), {"N10E": NORTH}),
    "bhrc": (bhrc(), {"L1": NORTH, "T3": EAST}),
    "csmip volume 1": (csmip_volume_1(), {"360 Deg": NORTH}),
    "jma": (jma(), {"NS": NORTH, "EW": EAST}),
    "text": (text(), {"acc": NORTH}),
}
