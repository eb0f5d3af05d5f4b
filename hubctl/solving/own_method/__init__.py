"""A method of the user's own: a function in a file, or the table that another program wrote.

search     what a function is given, and what any such method has found
program    the process in which a function runs
process    that process, seen from the one that started it
table      a table of networks and times
scoring    from the networks that were found to a verified outcome
"""
