"""A program written against release ad6fc21. It must run unchanged in an empty folder."""

import copy
import json
import pickle
from pathlib import Path

import pandas as pd

import hubctl

SETTINGS = {"normalize": True, "revenue": 1500, "alpha": 0.4, "hub_cost": 50, "method": "milp"}

cab = hubctl.load_network("cab5", flow_column=None, distance_column=None, distance_scale=1)
tables = {
    name: pd.DataFrame(getattr(cab, name), cab.names, cab.names) for name in ("flows", "distances")
}
result = hubctl.solve(hubctl.load_network(tables), formulation="pairs", **SETTINGS)
assert result.hub_names == [cab.names[hub - 1] for hub in result.hubs]
assert pickle.loads(pickle.dumps(result)).hub_names == copy.deepcopy(result).hub_names
assert {"origin", "destination", "via", "flow", "cost"} <= set(result.routes().columns)
assert hubctl.solve("cab5", **SETTINGS).plot().axes

Path("study.yaml").write_text(json.dumps({"instance": "cab5"} | SETTINGS))
hubctl.run("study.yaml", out="out", jobs=1)
frame = hubctl.results("out")
assert (frame["run"][0], frame["hubs"][0]) == ("study", result.hubs)
assert hubctl.table("out") and hubctl.verify("out") == []
print(f"{result.objective:.3f}", result.hubs)
