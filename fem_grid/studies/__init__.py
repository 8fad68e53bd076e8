"""Whole jobs, from a case to an outcome."""
