"""The continuous model as a linear program."""
