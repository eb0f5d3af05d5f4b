"""The command line: parsing and printing only. Heavy imports wait until a command runs."""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from hubctl.cli import data, evaluating, reporting, solving
from hubctl.cli.output import ExitStatus, say
from hubctl.core.errors import InputError, SolverError, VerificationError
from hubctl.core.version import __version__

# Python's own figure would spend a fifth of a short command in search of garbage.
OBJECTS_PER_COLLECTION = 100_000

app = typer.Typer(
    help="Hub location with profits: solve exactly, verify, and write the tables.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(solving.run)
app.command()(reporting.table)
app.command()(solving.solve)
app.command()(evaluating.evaluate)
app.command()(solving.export)
app.command()(reporting.verify)
app.command()(reporting.plot)
app.command()(reporting.report)
app.command()(data.init)
app.add_typer(data.app, name="data")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"hubctl {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    """Run the command line. An error that it can explain becomes one line and an exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Files and pipes get UTF-8 whatever the locale; an old terminal shows what it can.
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="replace")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(OBJECTS_PER_COLLECTION)
    try:
        app(prog_name="hubctl")
    except InputError as error:
        say(f"error: {error}")
        sys.exit(ExitStatus.BAD_INPUT)
    except (SolverError, VerificationError) as error:
        say(f"error: {error}")
        sys.exit(ExitStatus.FAILED)
    except OSError as error:
        say(f"error: {error.filename or 'output'}: {error.strerror or error}")
        sys.exit(ExitStatus.FAILED)
    except KeyboardInterrupt:
        sys.exit(ExitStatus.INTERRUPTED)
    finally:
        gc.freeze()  # or Python would search all objects once more as it ends
