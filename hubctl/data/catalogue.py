"""From an instance's name or path to its network."""

import re
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

from hubctl.core.errors import InputError, suggest
from hubctl.core.network import Network
from hubctl.data.benchmarks import published
from hubctl.data.benchmarks.generator import generate
from hubctl.data.readers.reading import Reading
from hubctl.data.transform.merging import merged

# name, description, the downloads' folder
FAMILIES = (
    ("cab25, cab10, ...", "US air passengers: the first 2 to 25 cities", None),
    ("cab100, cab100-40, ...", "The 100-city set, or its first cities", None),
    ("ap10 ... ap200, ap40LT, ...", "Australia Post; L or T costs, then capacities", "ap"),
    ("tr81", "Turkish cargo network with 16 candidate hubs", "turkish"),
    ("zcj250, zcj500, zcj650", "Large networks of Zetina, Contreras and Jayaswal", "large"),
    ("set1-50L, set3-500T-7, ...", "Generated: set, nodes, L or T capacities, seed", None),
)
_NAMES = r"cab(100-)?\d+|ap\d+[lt]{0,2}|tr81|zcj\d+|set[123]-\d+[lt](-\d+)?"


def load(instance: str, base: Path = Path(), reading: Reading | None = None) -> Network:
    """A benchmark or generated network by name; otherwise the folder or file under `base`."""
    reading = reading or Reading()
    network = _benchmark(instance.lower())
    if network:
        network = replace(network, origin=published.origin(instance.lower()))
        left_out = _left_out(instance.lower(), network) if reading.forecasts else ()
        return as_read(network, reading, left_out)
    path = _path(instance, base)
    from hubctl.data.readers.instances import read_path  # late, as it needs pandas

    return read_path(path, reading)


def as_read(network: Network, reading: Reading, left_out: tuple[str, ...] = ()) -> Network:
    """A network that is in memory already, with the reading's forecasts and its `busiest`."""
    if reading.forecasts:
        from hubctl.data.readers.guessing.forecasts import with_forecasts  # needs pandas

        network = with_forecasts(network, reading, left_out)
    return merged(network, reading.busiest, reading.named_places, reading.column_choices)


def _left_out(name: str, network: Network) -> tuple[str, ...]:
    """The further cities of the CAB set of which a benchmark has the first ones."""
    if not name.startswith("cab"):
        return ()
    source = 100 if name.startswith("cab100") else 25
    return published.cab(source, source).names[network.size :]


def describe(instance: str, reading: Reading, distance_scale: float) -> str:
    """The description of a user's files, as YAML."""
    from hubctl.data.readers import instances

    if _benchmark(instance.lower()):
        raise InputError(f"{instance} is a benchmark, and has no files of yours to describe")
    return instances.describe(_path(instance, Path()), reading, distance_scale)


def is_benchmark(instance: str) -> bool:
    """Whether a name has the form of a benchmark's."""
    return bool(re.fullmatch(_NAMES, instance.lower()))


def _path(instance: str, base: Path) -> Path:
    path = base / Path(instance).expanduser()
    if path.is_file() or path.is_dir():
        return path
    known = ["cab25", "cab100", "tr81", "zcj250", "zcj500", "zcj650", "set1-50L"]
    known += [f"ap{size}" for size in published.AP_SIZES]
    if path.parent.is_dir():
        known += [str(Path(instance).parent / other.name) for other in path.parent.iterdir()]
    is_near = get_close_matches(instance.casefold(), [name.casefold() for name in known], n=1)
    hint = suggest(instance, known) if is_near else "; `hubctl data list` shows the benchmarks"
    raise InputError(f"'{instance}' is neither a benchmark nor a file or folder{hint}")


def _benchmark(name: str) -> Network | None:
    if name == "cab100":
        return published.cab(100, 100)
    if name == "tr81":
        return published.turkish()
    if match := re.fullmatch(r"cab(100-)?(\d+)", name):
        source = 100 if match[1] else 25
        size = int(match[2])
        return published.cab(source, size) if 2 <= size <= source else None
    if match := re.fullmatch(r"ap(\d+)([lt]?)([lt]?)", name):
        size = int(match[1])
        costs, capacities = (letter.upper() or "L" for letter in match.group(2, 3))
        is_published = size in published.AP_SIZES
        return published.australia_post(size, costs, capacities) if is_published else None
    if match := re.fullmatch(r"zcj(250|500|650)", name):
        return published.zetina_contreras_jayaswal(int(match[1]))
    if match := re.fullmatch(r"set([123])-(\d+)([lt])(?:-(\d+))?", name):
        family, size_text, capacities, seed = match.groups(default="0")
        return generate(int(family), int(size_text), tight=capacities == "t", seed=int(seed))
    return None
