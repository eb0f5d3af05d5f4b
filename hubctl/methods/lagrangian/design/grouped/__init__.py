"""A cheaper relaxation, for networks in which all pairs are served and all links exist.

Nodes are put in groups. The flow between two groups gets a *potential* for each hub at either end,
such that the two potentials of any two hubs add up to at most the transfer between them. Each end
of a flow then pays the potential of its own hub in place of the transfer, and what is left is a
facility location problem. That is a bound with any groups, and it gets tighter as they are split.

groups, shortlists      the nodes that share potentials, and the hubs that each group looks at
potentials, sinkhorn    the potentials, and the kernels that move them and make them exactly valid
relaxation              these, for one node of the tree
single/, multiple/      the facility location problem under each rule of allocation
"""
