"""The continuous model: weights move, at a price per unit."""
