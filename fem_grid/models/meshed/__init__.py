"""A plate of any outline, on conforming Argyris triangles."""
