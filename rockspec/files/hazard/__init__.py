"""Hazard curves from files."""

from rockspec.files.hazard.reader import HazardFiles

__all__ = ["HazardFiles"]
