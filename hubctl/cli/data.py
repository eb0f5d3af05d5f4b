"""The commands about data and starter files."""

import os
import shutil
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from hubctl.cli.output import say
from hubctl.cli.settings import Pairs, SettingsFile, given_settings
from hubctl.cli.solving import Instance
from hubctl.core.errors import InputError

app = typer.Typer(
    help="List, fetch, import and inspect networks.", no_args_is_help=True, rich_markup_mode=None
)


@app.command("list")
def list_networks() -> None:
    """Show the benchmarks, and whether their files are at hand."""
    from tabulate import tabulate

    from hubctl.data.benchmarks import downloads
    from hubctl.data.catalogue import FAMILIES

    def state(folder: str | None) -> str:
        if folder is None:
            return "built in"
        names = [name for name in downloads.checksums() if name.startswith(folder)]
        present = list(filter(downloads.is_present, names))
        return f"{len(present)} of {len(names)} files"

    rows = [(names, about, state(folder)) for names, about, folder in FAMILIES]
    print(tabulate(rows, ["Instance", "Data", "At hand"]))
    print(f"\nData folder: {downloads.data_folder()}")


@app.command()
def fetch(
    names: Annotated[list[str] | None, Argument(help="ap, turkish, large or instances.")] = None,
) -> None:
    """Download benchmark files now, and not on first use. Default: all."""
    from hubctl.data import catalogue
    from hubctl.data.benchmarks import downloads

    for name in names or [folder for _, _, folder in catalogue.FAMILIES if folder]:
        files = [file for file in downloads.checksums() if file.startswith(f"{name}/")]
        for file in files:
            downloads.fetch(file)
        if not files:
            catalogue.load(name)
        print(f"{name}: ready")


@app.command("import")
def import_folder(folder: Path) -> None:
    """Fill the cache from a folder that holds ap/, turkish/ or large/."""
    from hubctl.data.benchmarks import downloads

    print(f"Imported {len(downloads.import_folder(folder))} files to {downloads.cache_folder()}")


@app.command()
def show(
    instance: Instance,
    pairs: Pairs = None,
    settings_file: SettingsFile = None,
    describe: Annotated[
        bool, Option("--describe", help="Print how the files are read, as YAML to save and edit.")
    ] = False,
) -> None:
    """Summarise a network, and warn about what looks wrong."""
    from tabulate import tabulate

    from hubctl.report import inspection

    with given_settings(pairs, settings_file) as settings:
        if describe:
            print(inspection.describe(instance, settings), end="")
            return
        facts, notes, warnings = inspection.inspect(instance, settings)
    print(tabulate(facts.items(), tablefmt="plain", disable_numparse=True))
    for kind, lines in (("note", notes), ("warning", warnings)):
        for line in lines:
            print(f"{kind}: {line}")


def init(folder: Annotated[Path, Argument(metavar="[DIR]")] = Path()) -> None:
    """Copy the configs and example networks to a folder. Existing files are kept."""
    package = Path(__file__).parents[1]
    source = package / "starter" if (package / "starter").is_dir() else package.parent
    if folder.is_file():
        raise InputError(f"{folder} is a file, not a folder")
    files = [file for part in ("configs", "instances") for file in (source / part).rglob("*.*")]
    new = [file for file in files if not os.path.lexists(folder / file.relative_to(source))]
    for file in new:
        target = folder / file.relative_to(source)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, target)
    print(f"Wrote {len(new)} files to {folder}, and kept {len(files) - len(new)} that were there.")
    say(f"Try: hubctl run {folder / 'configs' / 'cab_table2.yaml'}")
