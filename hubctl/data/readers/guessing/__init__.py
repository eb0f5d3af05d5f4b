"""From files to a description of them. A guess only fills in what the user has not said.

sources, single_file, finding   which file or sheet holds which table
header, content_ends            whether a table is a list, and which columns are its ends
lists, columns, compound_cells  what a list's other columns and its rows mean
matrices, orientation           where a matrix lies, and which way round
totals, marks                   names that are no places, and numbers that are no values
nodes, node_columns, zones      the table of nodes, and by which column each other table names them
sites                           a short table of candidate sites
distances, beside_flows, links  where the distances come from, and how a list of them is read
checks                          whether the reading agrees with the rest of the files
completing                      all these in order
"""
