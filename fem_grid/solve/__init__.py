"""Factor once, then stream load positions. Knows the model protocol and nothing else."""
