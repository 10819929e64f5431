"""Results for people: summary tables, figures, the HTML report and the CSV tables."""

# Importing the reports of the kinds registers them.
from rockspec.report import analyses, motions, systems  # noqa: F401
