"""Uplift: raise a set of smallest rate until its coverage falls, and repeat."""
