"""Results of `time_history`."""

from typing import Literal

from attrs import frozen

from rockspec.declaring.fields import incidental, stored
from rockspec.results.base import AnalysisResult, Properties, Response
from rockspec.units import Quantity


@frozen(kw_only=True, eq=False)
class TimeHistoryResult(AnalysisResult):
    """The result of `time_history` for one system."""

    kind: Literal["time_history"] = stored("The kind of analysis.", "time_history")
    properties: Properties = stored("Derived properties of the system.")
    settlement: Quantity | None = stored("Of a column: short for `properties.settlement`.", None)
    first_period: Quantity | None = stored("Short for `properties.first_period`.", None)
    motions: tuple[Response, ...] = stored("One response for each motion, in order.")
    warnings: tuple[str, ...] = incidental("What to know before relying on these numbers.")
