"""A sheet of problems for each student of a class, and its marks. docs/homework.md has the stored format.

roster        who is in the class
folder        what is stored: the class, and each student's problems with their keys
setting       `set_homework`, which writes those and the sheets
notebooks     a sheet as a notebook
answers       what a notebook's cells say, read without running them
form_check    the same reading, for the student
submissions   the files that were handed in, and whose they are
marking       `mark_homework`
"""
