"""From files to a description of them. A guess only fills in what the user has not said.

finding, single_file     which file or sheet holds which table
header, columns, lists   whether a table is a list, and what its columns and rows mean
matrices                 where a matrix lies, which way round, and its totals
nodes, zones             the table of nodes, and by which column each other table names them
distances                where they come from
checks                   whether the reading agrees with the rest of the files
completing               all these in order
"""
