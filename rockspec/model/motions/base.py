"""What every kind of ground motion has in common."""

from typing import Any

from rockspec.declaring.forms import Family
from rockspec.declaring.keys import at_least, at_most, flag, integer, quantity

GROUND_MOTIONS = Family("ground motion")


def azimuth_field() -> Any:
    doc = "Direction of the first component, from a vertex of a column. Other systems move along that component."
    return quantity("angle", doc=doc, default=None)


def horizontal_field(remark: str) -> Any:
    doc = f"With 2, a column is also shaken at right angles. {remark}"
    return integer(at_least(1), at_most(2), doc=doc, default=1)


def vertical_field(remark: str) -> Any:
    return flag(doc=f"Also shake blocks and columns vertically. {remark}", default=False)
