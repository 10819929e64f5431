"""Results of `time_history`."""

from typing import Literal

from attrs import frozen

from rockspec.declaring.fields import stored
from rockspec.results.systems.blocks import BlockProperties, BlockResponse
from rockspec.results.systems.columns import ColumnProperties, ColumnResponse
from rockspec.results.systems.structures import StructureProperties, StructureResponse
from rockspec.units import Quantity

Properties = BlockProperties | StructureProperties | ColumnProperties


@frozen(kw_only=True, eq=False)
class TimeHistoryResult:
    """The result of `time_history` for one system."""

    kind: Literal["time_history"] = stored("The kind of analysis.", "time_history")
    properties: Properties = stored("Derived properties of the system.")
    settlement: Quantity | None = stored("Of a column: short for `properties.settlement`.", None)
    first_period: Quantity | None = stored("Short for `properties.first_period`.", None)
    motions: tuple[BlockResponse | StructureResponse | ColumnResponse, ...] = stored(
        "One response for each motion, in order."
    )
    warnings: tuple[str, ...] = stored("What to know before relying on these numbers.")
