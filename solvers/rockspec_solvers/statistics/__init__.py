"""Fits, bounds and the hazard integral. Arrays go in, and arrays come out."""
