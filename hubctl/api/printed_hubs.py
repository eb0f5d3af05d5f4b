"""The cases that tell a wrong published network from a wrong figure: those with its hubs."""

from hubctl.report.published.printed import NO_HUBS, PRINTED_HUBS, PrintedTable, has_printed_hubs
from hubctl.report.runs import Run
from hubctl.study.config.axes import Level
from hubctl.study.config.document import Config


def with_printed_hubs(config: Config, run: Run) -> Config | None:
    """A config of the run's cases whose hubs are not the published ones, with those hubs fixed.

    Each level is named by the key of its original case. None if there is no such case.
    """
    published = run.presentation.published
    if published is None or not published.audits_hubs:
        return None
    printed = PrintedTable(published.table)
    levels = {}
    for point, row in zip(config.points(), run.rows, strict=True):
        theirs = printed.values(row)
        if not row.get("objective") or not theirs.get("hubs") or has_printed_hubs(row, theirs):
            continue
        values = point.values | {"open_hubs": _numbers(theirs["hubs"]), "closed_hubs": "others"}
        places = dict.fromkeys(values, config.source)
        levels[row["case"]] = Level(row["case"], values, places)
    if not levels:
        return None
    return Config(
        name=f"{config.name} with the printed hubs",
        source=config.source,
        base=config.base,
        fixed=Level(name=None, values={}, places={}),
        grids=[{PRINTED_HUBS: list(levels.values())}],
    )


def _numbers(hubs: str) -> list[int]:
    return [] if hubs == NO_HUBS else [int(hub) for hub in hubs.split()]
