"""Decks, their bars and their plan on the bridge, in kip and inch."""
