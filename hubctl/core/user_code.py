"""A function in the user's own file, which a setting names as `my_search.py:search`."""

import hashlib
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any

from hubctl.core.errors import InputError


def names_a_function(text: object) -> bool:
    """Whether a value is meant as `file.py:function`, even if the function is left out."""
    return isinstance(text, str) and (".py:" in text or text.endswith(".py"))


@dataclass(frozen=True)
class UserFunction:
    """It carries the file's content, so that it runs as it was read, on any machine."""

    path: Path
    name: str
    source: bytes = field(repr=False)

    @classmethod
    def read(cls, reference: str, folder: Path = Path()) -> "UserFunction":
        """The function that `file.py:function` names. Nothing of the file is run yet.

        A relative path starts from `folder`. Raises InputError for a file that is no Python.
        """
        file, _, name = reference.rpartition(":")
        if not file.endswith(".py") or not name.isidentifier():
            raise InputError(f"expected a file and its function, as a.py:name, found '{reference}'")
        path = (folder / Path(file).expanduser()).resolve()
        try:
            source = path.read_bytes()
            compile(source, path, "exec", dont_inherit=True)
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        except SyntaxError as error:
            raise InputError(f"{path}, line {error.lineno or 1}: {error.msg}") from None
        return cls(path, name, source)

    @property
    def digest(self) -> str:
        """A fingerprint of the file's content. The modules that it imports are no part of it."""
        return hashlib.sha256(self.source.replace(b"\r\n", b"\n")).hexdigest()[:16]

    def load(self) -> Callable[..., Any]:
        """Run the file afresh as a module, and return the function.

        Raises InputError if it has no such function, and whatever the file itself raises.
        """
        module = ModuleType(f"hubctl_user_code_{self.digest}")
        module.__file__ = str(self.path)
        sys.modules[module.__name__] = module  # dataclasses and pickle look it up
        if (folder := str(self.path.parent)) not in sys.path:
            sys.path.append(folder)  # so that it can import its neighbours
        exec(compile(self.source, self.path, "exec", dont_inherit=True), vars(module))
        function = getattr(module, self.name, None)
        if not callable(function):
            raise InputError(f"{self.path} has no function '{self.name}'")
        return function
