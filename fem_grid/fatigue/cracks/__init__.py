"""Crack growth by linear elastic fracture mechanics."""
