"""The runs that a path names: one run, or all those in a folder."""

from dataclasses import dataclass
from pathlib import Path

REFERENCE = "reference"  # in results/, the runs that come with the project


@dataclass(frozen=True)
class RunCollection:
    """The folders of the runs that were found under the path that a user gave."""

    path: Path
    runs: list[Path]
    is_reference: bool = False  # the reference runs stand in, as the user has none

    @property
    def is_folder(self) -> bool:
        """Whether the path is a folder of runs, and not itself a run."""
        return self.runs != [self.path]

    @property
    def notes(self) -> list[str]:
        """What to tell the user about which runs were taken."""
        if not self.is_reference:
            return []
        return [
            f"{self.path} has no runs of your own yet, so these are the reference runs in "
            f"{self.path / REFERENCE}; make your own with `hubctl run`"
        ]


def find_runs(path: Path) -> RunCollection:
    """The run at a path, or else the runs inside it, or else the reference runs inside it.

    A path with none of these is taken as one run, so that opening it explains what is wrong.
    """
    if (path / "run.json").exists():
        return RunCollection(path, [path])
    if runs := _runs_in(path):
        return RunCollection(path, runs)
    if runs := _runs_in(path / REFERENCE):
        return RunCollection(path, runs, is_reference=True)
    return RunCollection(path, [path])


def _runs_in(folder: Path) -> list[Path]:
    return sorted(file.parent for file in folder.glob("*/run.json"))
