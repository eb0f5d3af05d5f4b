"""Fail if the code that solves a model has changed since its version was last considered.

A correction must raise the `version` of each model that it may affect, or wrong results stay in
users' folders. `--accept` records that this has been considered for the code as it stands.
"""

import ast
import hashlib
import json
import sys
from functools import cache
from pathlib import Path

import grimp

from hubctl.methods import METHODS
from hubctl.models import NAMES, find_model

ROOT = Path(__file__).parents[1]
RECORD = Path(__file__).with_name("considered_versions.json")
SOLVING = ("hubctl.methods.", "hubctl.models.", "hubctl.solvers.")
ADVICE = """\
The code that solves these models has changed: {}.
If the change can alter a result that a release has stored, raise their `version` and say why in
CHANGELOG.md. Either way, then run `make accept-versions`."""


def fingerprints() -> dict[str, str]:
    """By model: its version, and a digest of all the code that its results depend on."""
    graph, found = grimp.build_graph("hubctl", cache_dir=None), {}
    for name in NAMES:
        model = find_model(name)
        modules = {f"hubctl.methods.{method.module}" for method in METHODS[name].values()}
        modules |= graph.find_descendants(model.package) | graph.find_descendants("hubctl.solvers")
        modules = modules.union(*map(graph.find_upstream_modules, modules))
        code = "".join(code_of(each) for each in sorted(modules) if each.startswith(SOLVING))
        found[name] = f"{model.version} {hashlib.sha256(code.encode()).hexdigest()[:12]}"
    return found


@cache
def code_of(module: str) -> str:
    path = ROOT.joinpath(*module.split("."))
    path = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    return without_prose(path.read_text("utf-8"))


def without_prose(source: str) -> str:
    """No comments, docstrings or layout. Unlike a dump of the tree, it is alike in any Python."""
    lines = source.splitlines()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            lines[node.lineno - 1 : node.end_lineno] = [""] * (node.end_lineno - node.lineno + 1)
    return "".join("".join(line.partition("# ")[0].split()) for line in lines)


def main(arguments: list[str]) -> str | None:
    """Returns the complaint, if there is one."""
    found = fingerprints()
    if arguments == ["--accept"]:
        RECORD.write_text(json.dumps(found, indent=1) + "\n")
    considered = json.loads(RECORD.read_text())
    changed = [name for name in found if found[name] != considered.get(name)]
    return ADVICE.format(", ".join(changed)) if changed else None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
