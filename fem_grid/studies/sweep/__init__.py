"""Run every combination of a case's swept keys."""
