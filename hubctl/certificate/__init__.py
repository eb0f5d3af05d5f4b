"""Proofs of optimality that can be checked without trusting the solver.

check          the checker, which stands alone and defines the format
statement      which cases are covered; their data, settings and network as the file states them
second_pass    the search that finds the steps of a proof
translation    from the Lagrangian method's resources and multipliers to choices and tolls
certifying     a whole certificate for a solved problem, and its text
"""
