"""The code behind the course: each algorithm is a generator of steps that a lesson can show."""
