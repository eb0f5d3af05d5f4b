"""The runs that a path names: one run, or all those in a folder."""

from dataclasses import dataclass
from pathlib import Path

REFERENCE = "reference"  # in results/, the runs that come with the project


@dataclass(frozen=True)
class RunCollection:
    path: Path
    runs: list[Path]
    is_reference: bool = False

    @property
    def is_folder(self) -> bool:
        return self.runs != [self.path]

    @property
    def notes(self) -> list[str]:
        note = (
            f"{self.path} has no runs of your own yet, so these are the reference runs in "
            f"{self.path / REFERENCE}; make your own with `hubctl run`"
        )
        return [note] * self.is_reference


def find_runs(path: Path) -> RunCollection:
    """A path with no runs in it is taken as one run, so that opening it explains what is wrong."""
    if not (path / "run.json").exists():
        for folder in (path, path / REFERENCE):
            if runs := sorted(file.parent for file in folder.glob("*/run.json")):
                return RunCollection(path, runs, is_reference=folder != path)
    return RunCollection(path, [path])
