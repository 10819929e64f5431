"""A module for each kind of system. Importing one registers it."""

from rockspec.report.systems import blocks, bodies, columns, structures  # noqa: F401
