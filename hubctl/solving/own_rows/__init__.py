"""A case with rows that a user has added in PuLP. Start reading at `solve`.

problem, by_node    the PuLP problem that users see, and its variables under the nodes' names
case_milp           the case's own MILP, which is built only when it is needed
translation         rows over resources as parts of the problem, for the fast method
checking            the rows again, with the verifier's values
"""
