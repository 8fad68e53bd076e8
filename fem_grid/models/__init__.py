"""Structural models: each builds a stiffness matrix, load vectors and response rows."""
