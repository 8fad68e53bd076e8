"""`fem-grid sequence`: one crack after another."""
