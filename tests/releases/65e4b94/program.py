"""A program written against release 65e4b94. It must run unchanged in an empty folder."""

import pickle

from pulp import lpSum

import hubctl

SETTINGS = {"model": "median", "p": 2, "alpha": 0.4, "normalize": True}

cab = hubctl.load_network("cab10", busiest=6)
assert cab.size == 6 and cab.index(cab.names[2]) == 2
best = hubctl.solve(cab, alternatives=2, method="milp", explain=0, **SETTINGS)
assert len(best.alternatives) == 2 and isinstance(best.warnings, list)
assert pickle.loads(pickle.dumps(best)).to_json()["hubs"] == best.hubs

fixed = hubctl.solve(cab, assign={1: 2}, compare=True, method="milp", **SETTINGS)
assert fixed.comparison.price_low <= fixed.comparison.price <= fixed.comparison.price_high
assert len(fixed.comparison.split()) and fixed.comparison.free_optimum.hubs == best.hubs
assert fixed.text()
fixed.report("answer.html")

problem = hubctl.formulate(cab, flows=True, **SETTINGS)
problem += lpSum(problem.hub[hub] for hub in best.hubs) <= 1, "another"
problem += problem.collected[1] <= 0.9
spare = problem.add_variable("spare", 0, 1)
problem += problem.allocate[1, 2] + problem.link[1, 2] <= 1 + spare
ruled = problem.solve()
print(f"{best.objective:.3f}", best.hubs, f"{fixed.objective:.3f}", f"{ruled.objective:.3f}")
