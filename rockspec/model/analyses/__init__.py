"""What to compute: a module for each analysis."""
