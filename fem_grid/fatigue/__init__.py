"""Cycle counting, S-N curves and crack growth."""
