"""A case as a model for another finite-element program, with our own deflections to check it by."""
