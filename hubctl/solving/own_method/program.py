"""The program that runs a user's function: the task in on stdin, news out on stdout, pickled.

Only a process of its own can be stopped whatever the function does, and cannot harm the next case.
"""

import inspect
import os
import pickle
import random
import signal
import threading
import time
import traceback
from collections.abc import Callable, Generator, Iterator
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from hubctl.core.errors import InputError
from hubctl.core.machine import kill_children
from hubctl.core.user_code import UserFunction
from hubctl.solving.own_method.search import Find, Task
from hubctl.solving.pricing.files import given_in
from hubctl.solving.pricing.given import GivenNetwork

STDIN, STDOUT, STDERR = 0, 1, 2


class Started(NamedTuple):
    """The file has been loaded, and the function is called now."""

    is_generator: bool


class Ended(NamedTuple):
    """The function has returned, or has raised an error."""

    seconds: float
    error: str = ""  # in one line
    traceback: str = ""


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C stops
    orders = os.fdopen(os.dup(STDIN), "rb")
    news = os.fdopen(os.dup(STDOUT), "wb")
    os.dup2(STDERR, STDOUT)  # what the function prints must not land among the news
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), STDIN)
    function, task = pickle.load(orders)
    threading.Thread(target=_end_with_the_parent, args=(orders,), daemon=True).start()

    def send(message: Started | Find | Ended) -> None:
        news.write(pickle.dumps(message))
        news.flush()

    send(_run(function, task, send))
    threading.Event().wait()  # for the parent, which also ends the processes that were started here


def _run(function: UserFunction, task: Task, send: Callable[[Started | Find], None]) -> Ended:
    started = time.monotonic()
    try:
        search = function.load()
        random.seed(task.seed)
        np.random.seed(task.seed % 2**32)  # noqa: NPY002
        send(Started(inspect.isgeneratorfunction(search)))
        started = time.monotonic()
        seen = set()
        for found in _each(search(task)):
            seconds = time.monotonic() - started
            network = _checked(found, task)
            if network not in seen:
                seen.add(network)
                send(Find(seconds, network))
    except BaseException as error:  # `sys.exit` too
        return _failure(error, function, time.monotonic() - started)
    return Ended(time.monotonic() - started)


def _each(returned: Any) -> Iterator[Any]:
    """What a function has returned, or all that it yields and then returns."""
    if isinstance(returned, Generator):
        returned = yield from returned
    if isinstance(returned, Iterator):
        yield from returned
    elif returned is not None:
        yield returned


def _checked(found: Any, task: Task) -> GivenNetwork:
    try:
        return given_in(found, task.network)
    except InputError as error:
        raise InputError(f"what the function gave is no network: {error}") from None


def _failure(error: BaseException, function: UserFunction, seconds: float) -> Ended:
    """The error with its last line in the user's file, and its traceback from the first."""
    report = traceback.TracebackException.from_exception(error)
    own = [frame for frame in report.stack if frame.filename == str(function.path)]
    if not own and isinstance(error, InputError):
        return Ended(seconds, str(error))
    summary = f"{type(error).__name__}: {error}".removesuffix(": ")
    if own:
        del report.stack[: report.stack.index(own[0])]
        summary += f" ({function.path.name}, line {own[-1].lineno})"
    return Ended(seconds, summary, "".join(report.format()))


def _end_with_the_parent(orders: BinaryIO) -> None:
    os.read(orders.fileno(), 1)
    kill_children(os.getpid())
    os._exit(1)
