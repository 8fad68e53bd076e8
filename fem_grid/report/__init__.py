"""Plots, scenes and pages. Draws results and computes none."""
