"""A cheaper relaxation, for single allocation with all links: a quadratic assignment.

Nodes are put in groups. The flow between two groups gets a *potential* for each hub at either end,
such that the two potentials of any two hubs add up to at most the transfer between them. Each node
then pays the potentials of its own hub in place of the transfer, and what is left is a facility
location problem. That is a bound with any groups, and with one for each node the best is the LP's.

customers, groups       the nodes that still have to choose a hub, and which share potentials
potentials, sinkhorn    the potentials, and the kernels that move them and make them exactly valid
choices, location       each customer's choice of a hub, and the multipliers that pay for the hubs
relaxation              all these, for one node of the tree
"""
