"""A program written against release 5fe1118. It must run unchanged in an empty folder."""

import dataclasses
import json
from pathlib import Path

import hubctl

SETTINGS = {"normalize": True, "revenue": 1500, "alpha": 0.4, "hub_cost": 50, "method": "milp"}

cab = hubctl.load_network("cab5", encoding=None, decimal=None, first_matrix=None)
result = hubctl.solve(hubctl.Network(cab.flows, cab.distances, cab.names), **SETTINGS)
assert isinstance(result, hubctl.Result) and result.status == "optimal"
assert json.loads(json.dumps(vars(result))) == json.loads(json.dumps(dataclasses.asdict(result)))
assert hubctl.Result(**vars(result)) == dataclasses.replace(result) == result
assert result.to_json()["objective"] == result.objective == result.bound

hubctl.export("cab5", "model.lp", **SETTINGS)
assert "Maximize" in Path("model.lp").read_text()

Path("study.yaml").write_text(json.dumps({"instance": "cab5"} | SETTINGS))
(stored,) = hubctl.run("study.yaml", out="out", jobs=1, fresh=True, scheduler=None, seed=1)
assert (stored.hubs, json.dumps(vars(stored))[0]) == (result.hubs, "{")
assert "objective" in hubctl.table("out/study", format="csv", compare=False)
assert hubctl.verify("out/study") == []

try:
    hubctl.solve("cab5", alpha=-1)
except hubctl.InputError:
    print(f"{result.objective:.3f}", result.hubs)
