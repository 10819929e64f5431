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
    doc = (
        "Direction of the first component, from a body's width towards its depth, "
        "or from a vertex of a column. A planar system moves along that component."
    )
    return quantity("angle", doc=doc, default=None)


def horizontal_field(remark: str, default: int | None = 1) -> int:
    doc = f"With 2, a box, cylinder, mesh or column is also shaken at right angles. {remark}"
    return integer(at_least(1), at_most(2), doc=doc, default=default)


def vertical_field(remark: str) -> bool:
    return flag(doc=f"Also shake bodies and columns vertically. {remark}", default=False)
