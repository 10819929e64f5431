"""The version of the package, and of the case and result formats that it writes."""

__version__ = "0.2.0"

FORMAT = 1
