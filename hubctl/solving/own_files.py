"""The user's own parts of a case: a method in a file, a network to start from, and rows."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from hubctl.core.errors import InputError, SettingError
from hubctl.core.network import Network
from hubctl.core.user_code import UserFunction, names_a_function
from hubctl.models import FAMILIES, ModelFamily
from hubctl.models.common.settings import Settings
from hubctl.models.common.values import is_file
from hubctl.solving.networks import Networks, reading_of
from hubctl.solving.own_method.search import Search
from hubctl.solving.pricing.files import read_given
from hubctl.solving.pricing.given import GivenNetwork

NOT_UNDER_ROWS = "a network of your own is not checked against rows of your own"


class OwnFiles(NamedTuple):
    """What `method`, `start` and `rows` name, read once so that no worker needs the files."""

    method: UserFunction | Search | None  # a table holds a search that is done
    start: GivenNetwork | None
    rows: UserFunction | None

    @classmethod
    def of(cls, settings: Settings, network: Network, networks: Networks) -> "OwnFiles":
        """Raises SettingError."""
        with _about("method"):
            method = _method(settings, network, networks)
        with _about("start"):
            start = _start(settings, network, networks)
        with _about("rows"):
            rows = _function(settings.rows, networks) if settings.rows else None
            if rows is not None and (method, start) != (None, None):
                raise InputError(NOT_UNDER_ROWS)
        return cls(method, start, rows)

    @property
    def digest(self) -> str | None:
        """A fingerprint of their content, so that a case whose file has changed is another."""
        if self.rows is not None:  # which goes with neither of the others
            return self.rows.digest
        if self.method is None and self.start is None:
            return None
        method = self.method.digest if isinstance(self.method, UserFunction) else self.method
        return hashlib.sha256(repr((method, self.start)).encode()).hexdigest()[:16]


def _method(
    settings: Settings, network: Network, networks: Networks
) -> UserFunction | Search | None:
    name, base = settings.method, networks.base
    if names_a_function(name):
        return _function(name, networks)
    if not is_file(name):
        return None
    from hubctl.solving.own_method.table import NetworkTable  # late, as it needs pandas

    table = networks.read_once(name, lambda: NetworkTable.read(base, name))
    return table.search_for(settings, network)


def _function(name: str, networks: Networks) -> UserFunction:
    return networks.read_once(name, lambda: UserFunction.read(name, networks.base))


def _start(settings: Settings, network: Network, networks: Networks) -> GivenNetwork | None:
    if settings.start is None:
        return None
    if FAMILIES[settings.model] is ModelFamily.UNCERTAIN:
        raise InputError(f"{settings.model} solves samples, which no one network is a start for")
    if is_file(settings.method):
        raise InputError("a table of networks has no search to start")
    given = read_given(settings.start, network, networks.base, reading_of(settings))
    given.check_for(settings)
    return given


@contextmanager
def _about(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise SettingError(key, str(error)) from None
