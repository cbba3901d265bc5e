"""Cells to a series of arrivals."""
