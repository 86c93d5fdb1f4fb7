"""The ways in which an LP can be written. `simplex.parsing` picks the reader.

    arrays, mps, cplex    vectors and matrices; MPS files; CPLEX .lp files
    typed                 text as people write it, which first passes through these, in order:
      names               the constraints' names are put away, to come back unchanged
      latex, typography   LaTeX and special characters become plain text
      statements          the text is cut into an objective, constraints and declarations
      labels              (1), (a) and the like are taken off
      declarations        x free, x ∈ ℤ, x1, ..., x4 ≥ 0
      slips               what can be read, but was hardly meant, is refused

What is not understood is refused, with its line. What had to be assumed goes into the LP's `notes`.
"""
