"""`auto` and `heuristic` for vehicles, sizes, scenarios, prices and the other planning options.

The Lagrangian method solves a plain relaxation of the case. Its networks are then operated under
the real rules. Where that costs more, a tree lists the hub sets that the relaxation cannot rule
out, and a MILP finishes each.

relaxation   a plain problem that promises no less than the case
demand       its flows, from the scenarios and the price levels
unit_costs   what vehicles and sizes cost at least, for each unit
imbalance    what round trips cost at least, for running empty
refining     what only the bounds heed: sizes, minimum loads, lateness and failures
tuning       the tightest of the relaxations
operating    a network's routes, vehicles and sizes, by quick rules
hurrying     the late pairs that it sends faster
rationing    the pairs that it serves under `max_cost`
networks     the best networks so far, each valued by the verifier
sketches     plans from the relaxation's local search
primal       how much care each plan gets
punctual     more plans, for a share on time
single/      more plans, for single allocation, from annealing
hub_sets     the hub sets that wait for their MILP
tree         the tree that lists them
search       the order of it all
"""
