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
    """For each model, its version and a digest of all the code that its results depend on."""
    graph = grimp.build_graph("hubctl", cache_dir=None)
    found = {}
    for name in NAMES:
        code = "".join(map(code_of, solving_modules(name, graph)))
        digest = hashlib.sha256(code.encode()).hexdigest()[:12]
        found[name] = f"{find_model(name).version} {digest}"
    return found


def solving_modules(name: str, graph: grimp.ImportGraph) -> list[str]:
    """The modules of a model, its methods and the solvers, with the solving code they import."""
    modules = {f"hubctl.methods.{method.module}" for method in METHODS[name].values()}
    modules |= graph.find_descendants(find_model(name).package)
    modules |= graph.find_descendants("hubctl.solvers")
    imported = {other for module in modules for other in graph.find_upstream_modules(module)}
    return sorted(module for module in modules | imported if module.startswith(SOLVING))


@cache
def code_of(module: str) -> str:
    path = ROOT.joinpath(*module.split("."))
    path = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    return without_prose(path.read_text("utf-8"))


def without_prose(source: str) -> str:
    """Source without comments, docstrings or layout. Its tree would differ between Pythons."""
    docstring_lines = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            docstring_lines.update(range(node.lineno, node.end_lineno + 1))
    words = []
    for number, line in enumerate(source.splitlines(), start=1):
        if number not in docstring_lines:
            code, _, _ = line.partition("# ")
            words += code.split()
    return "".join(words)


def main(arguments: list[str]) -> str | None:
    """The complaint about models whose code has changed, or None if there are none."""
    found = fingerprints()
    if arguments == ["--accept"]:
        RECORD.write_text(json.dumps(found, indent=1) + "\n")
    considered = json.loads(RECORD.read_text())
    changed = [name for name in found if found[name] != considered.get(name)]
    return ADVICE.format(", ".join(changed)) if changed else None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
