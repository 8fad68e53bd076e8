"""Tires, vehicles and traffic, in kip and inch."""
