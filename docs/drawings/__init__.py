"""The manual's pictures, made from the product's own bars, trucks and results."""
