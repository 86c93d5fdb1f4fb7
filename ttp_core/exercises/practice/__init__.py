"""Problems with fresh numbers: one mechanism for the notebook, for paper and for homework.

question      what a topic invents: a story, and parts that each have a form, an answer and its working
topics/       a module for each topic
forms         how an answer is written and read
judges        whether it is right; `models` does that for an LP that a student has written
problem       `practice(topic)`, in a notebook
worksheets    pages to print
homework/     a sheet for each student, and its marks
"""

from ttp_core.exercises.practice.homework.form_check import Sheet

__all__ = ["Sheet"]  # every student's notebook imports it from here
