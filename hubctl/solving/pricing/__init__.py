"""What a given network is worth in a case, and which of the case's limits it breaks.

given     the network, and its form as a dict
files     the files that hold one
pinning   the case in which its parts are fixed, with some limits lifted
price     the search for the limits that it can keep, and the result
"""
