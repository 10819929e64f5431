"""Every verdict is decided here."""

from typing import Literal

Verdict = Literal["pass", "fail", "inconclusive"]
