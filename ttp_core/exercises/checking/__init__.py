"""How any answer is checked: an exercise, a build, the guard on the reader's code, and its trace."""
