"""The bars of a deck as a three-dimensional frame."""
