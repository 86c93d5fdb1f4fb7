"""Spreadsheets. A sheet is read one way, each stage using only those before it:

    grid      a file becomes rows of text
    tables    the rows are parted into tables, as the headings and the user's `Hints` say
    layouts   each of a railway's tables gets one row of headings, and its stations down the side
    unknowns  the columns and rows that no heading explains are understood, passed over or refused
    records   each table becomes what a row for each call would say
    facts     the records are put together, and must agree
    trains    the stations get their order, and the trains their directions
    reading   out comes an instance or a timetable, with notes on what was understood

`cells`, `headings` and `marks` know what single cells mean. `writing` goes the other way.
"""
