"""What every kind of ground motion has in common."""

from rockspec.declaring.forms import Family
from rockspec.declaring.keys import at_least, at_most, flag, integer, quantity
from rockspec.declaring.specs import Spec
from rockspec.units import Quantity


class GroundMotion(Spec):
    """What shakes the systems of a case."""

    __slots__ = ()

    @property
    def mixture(self) -> str | None:
        """If its motions are of several sorts: how an analysis that takes them as one suite gets them."""
        return None


GROUND_MOTIONS = Family[GroundMotion]("ground motion")


def azimuth_field() -> Quantity:
    doc = "Direction of the first component, from a vertex of a column. Other systems move along that component."
    return quantity("angle", doc=doc, default=None)


def horizontal_field(remark: str) -> int:
    doc = f"With 2, a column is also shaken at right angles. {remark}"
    return integer(at_least(1), at_most(2), doc=doc, default=1)


def vertical_field(remark: str) -> bool:
    return flag(doc=f"Also shake blocks and columns vertically. {remark}", default=False)
