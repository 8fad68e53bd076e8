"""Fatigue life: traffic over influence lines, counted and summed."""
