"""Spreadsheets, from the bottom up: `cells`, a `grid` of them, the `blocks` in a grid, and what they mean.

`reading` and `printed` turn blocks into an instance or a timetable; `writing` goes the other way.
"""
