"""Results of `overturning_spectrum`."""

from typing import Literal

from attrs import frozen

from rockspec.declaring.fields import incidental, stored, transient
from rockspec.results.base import AnalysisResult, Properties
from rockspec.units import Array, Quantity


@frozen(kw_only=True)
class OverturningPoint:
    """The weakest pulses of one frequency that topple a block. Null if none in the range does."""

    frequency_ratio: float = stored("The pulse's circular frequency over p.")
    period: Quantity = stored("The pulse's period.")
    with_impact: Quantity | None = stored("The least amplitude that topples it after one or more impacts.")
    without_impact: Quantity | None = stored("The least that topples it without one.")


@frozen(kw_only=True, eq=False)
class OverturningResult(AnalysisResult):
    """The result of `overturning_spectrum` for one block. One that is off centre is pushed both ways."""

    kind: Literal["overturning_spectrum"] = stored("The kind of analysis.", "overturning_spectrum")
    properties: Properties = stored("Derived properties of the system.")
    points: tuple[OverturningPoint, ...] = stored("By rising frequency.")
    warnings: tuple[str, ...] = incidental("What to know before relying on these numbers.")
    amplitude_ratios: Array = transient("The amplitudes run, over the uplift acceleration.")
    modes: Array = transient("By frequency and amplitude: 0 stands, 1 topples after an impact, 2 without one.")
