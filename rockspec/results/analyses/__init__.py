"""A module for the result of each analysis."""
