"""Exercises for lesson 04d: the dual of any LP, ranges, and the dual simplex method."""
