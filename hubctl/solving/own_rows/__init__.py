"""A case with rows that a user has added in PuLP. Start reading at `solve`.

problem, by_node    the PuLP problem that users see, and its variables under the nodes' names
case_milp           the case's own MILP, which is built only when it is needed
translation         rows over resources as parts of the problem, for the fast method
function            the setting `rows`, whose function adds them to each case of a study
record              the rows as they are stored with a result
checking            the rows again, with the verifier's values
"""
