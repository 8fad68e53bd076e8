"""Design checks and span tables."""
