"""Both models against laboratory load tests."""
