"""Each code's force on a component, written down line by line."""

from typing import NamedTuple

from rockspec.declaring.registry import Registry
from rockspec.model.analyses.codes import Asce7Check, Eurocode8Check
from rockspec.results.analyses.codes import Step
from rockspec.results.figures import estimate
from rockspec.units import GRAVITY, value_in


class Sheet(list[Step]):
    """A calculation under way."""

    def note(self, what: str, clause: str, formula: str, numbers: str, value: float, unit: str | None = None) -> float:
        self.append(Step(what=what, clause=clause, formula=formula, numbers=numbers, result=estimate(value, unit)))
        return value


def kilo(value: float, unit: str = "kN") -> str:
    return f"{value / 1000:.5g} {unit}"


class Actions(NamedTuple):
    """In newtons."""

    horizontal: float
    vertical: float
    holding: float  # the weight that is counted on against overturning
    overstrength: float
    reduction: float = 1.0  # a behaviour factor that the force was divided by, if a `pass` must justify it
    needs_fastening: bool = False
    exemption: str | None = None
    elastic: float | None = None  # the force without Rp, which what has no ductility must hold


FORCES = Registry[Actions]("force")
"""From the check, the weight, the height ratio and the sheet to write on."""


@FORCES.register(Asce7Check)
def asce7_16(code: Asce7Check, weight: float, height_ratio: float, sheet: Sheet) -> Actions:
    sds, ip, w = value_in(code.sds, "m/s^2") / GRAVITY, code.importance, kilo(weight)
    force = sheet.note(
        "Force by the formula",
        "13.3.1.1, Eq. 13.3-1",
        "0.4 ap SDS W (1 + 2 z/h) Ip / Rp",
        f"0.4 × {code.ap:g} × {sds:.4g} × {w} × (1 + 2 × {height_ratio:.5g}) × {ip:g} / {code.rp:g}",
        0.4 * code.ap * sds * weight * (1 + 2 * height_ratio) * ip / code.rp,
        "N",
    )
    elastic = force * code.rp
    most, least = (
        sheet.note(
            what, clause, f"{share} SDS Ip W", f"{share} × {sds:.4g} × {ip:g} × {w}", share * sds * ip * weight, "N"
        )
        for what, clause, share in (("Upper limit", "Eq. 13.3-2", 1.6), ("Lower limit", "Eq. 13.3-3", 0.3))
    )
    numbers = f"{kilo(force)}, kept from {kilo(least)} to {kilo(most)}"
    force = sheet.note(
        "Horizontal force F", "13.3.1.1", "Within the limits", numbers, min(max(force, least), most), "N"
    )
    vertical = sheet.note(
        "Vertical force Fv", "13.3.1.2", "0.2 SDS W", f"0.2 × {sds:.4g} × {w}", 0.2 * sds * weight, "N"
    )
    numbers = f"0.9 × {w} − {kilo(vertical)}"
    holding = sheet.note(
        "Holding weight N", "2.3.6, combination 7", "0.9 W − Fv", numbers, 0.9 * weight - vertical, "N"
    )
    exemption = (code.exemption or "").strip() or None
    acts = Actions(force, vertical, holding, code.overstrength, elastic=min(max(elastic, least), most))
    return acts._replace(needs_fastening=exemption is None, exemption=exemption)


@FORCES.register(Eurocode8Check)
def eurocode8(code: Eurocode8Check, weight: float, height_ratio: float, sheet: Sheet) -> Actions:
    alpha, soil, height, period = (
        value_in(code.ag, "m/s^2") / GRAVITY,
        code.soil_factor,
        height_ratio,
        code.period_ratio,
    )
    coefficient = sheet.note(
        "Seismic coefficient Sa",
        "4.3.5.2(3), Eq. 4.25",
        "α S max(3 (1 + z/H) / (1 + (1 − Ta/T1)²) − 0.5, 1)",
        f"{alpha:.4g} × {soil:g} × max(3 × (1 + {height:.5g}) / (1 + (1 − {period:g})²) − 0.5, 1)",
        alpha * soil * max(3 * (1 + height) / (1 + (1 - period) ** 2) - 0.5, 1),
    )
    force = sheet.note(
        "Horizontal force F",
        "4.3.5.2(2), Eq. 4.24",
        "Sa W γa / qa",
        f"{coefficient:.4g} × {kilo(weight)} × {code.importance:g} / {code.behaviour_factor:g}",
        coefficient * weight * code.importance / code.behaviour_factor,
        "N",
    )
    holding = sheet.note("Holding weight N", "EN 1990, 6.4.3.4", "W", kilo(weight), weight, "N")
    return Actions(force, 0.0, holding, 1.0, reduction=code.behaviour_factor)
