"""The cases that tell a wrong published network from a wrong figure: those with its hubs."""

from hubctl.report.published.printed import NO_HUBS, PRINTED_HUBS, PrintedTable, has_printed_hubs
from hubctl.report.runs import Run
from hubctl.study.config.axes import Level
from hubctl.study.config.document import Config


def with_printed_hubs(config: Config, run: Run) -> Config | None:
    """For each solved case with other hubs than the published ones, a level named by its key."""
    published = run.presentation.published
    if published is None or not published.audits_hubs:
        return None
    printed, levels = PrintedTable(published.table), {}
    for point, row in zip(config.points(), run.rows, strict=True):
        theirs = printed.values(row)
        if row.get("objective") and theirs.get("hubs") and not has_printed_hubs(row, theirs):
            hubs = [] if theirs["hubs"] == NO_HUBS else list(map(int, theirs["hubs"].split()))
            values = point.values | {"open_hubs": hubs, "closed_hubs": "others"}
            levels[row["case"]] = Level(row["case"], values, dict.fromkeys(values, config.source))
    if not levels:
        return None
    name, grid = f"{config.name} with the printed hubs", {PRINTED_HUBS: [*levels.values()]}
    return Config(name, config.source, config.base, Level(None, {}, {}), [grid])
