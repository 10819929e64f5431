"""A block on bolts that only pull, by small explicit steps. It shares no code with the solver."""

import math

from numba import njit

G = 9.80665


@njit(error_model="numpy")
def history(width, height, strength, yield_stretch, ductility, record, record_step, step=1e-5):
    """Peak rotation, and whether a side breaks. `strength` is over the weight."""
    alpha, radius = math.atan(width / height), math.hypot(width, height) / 2
    restitution = 1 - 1.5 * math.sin(alpha) ** 2
    gaps, whole = [0.0, 0.0], [True, True]
    tilt = rate = peak = 0.0
    side = 0
    for count in range(round((record.size - 1) * record_step / step)):
        position = count * step / record_step
        index = int(position)
        ground = record[index] + (position - index) * (record[index + 1] - record[index])
        if side == 0:
            if abs(ground) <= G * width / height:
                continue
            side = -1 if ground > 0 else 1
        bolt, stretch = (side + 1) // 2, width * tilt
        whole[bolt] = whole[bolt] and stretch < ductility * yield_stretch
        gaps[bolt] = max(gaps[bolt], stretch - yield_stretch)
        pull = strength * max(stretch - gaps[bolt], 0.0) / yield_stretch if whole[bolt] else 0.0
        moment = radius * (G * math.sin(alpha - tilt) + side * ground * math.cos(alpha - tilt))
        moment += pull * G * width * math.cos(tilt / 2)
        rate -= step * moment / (4 / 3 * radius**2)
        tilt += step * rate
        if tilt < 0:
            tilt, rate, side = -tilt * restitution, -rate * restitution, -side
            if rate < 1e-3 * alpha:
                tilt, rate, side = 0.0, 0.0, 0
        peak = max(peak, tilt)
        if peak > math.pi / 2:
            break
    return peak, not (whole[0] and whole[1])
