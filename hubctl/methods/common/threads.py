"""A parallel map. Kernels release the interpreter's lock, so threads can share their work."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

Task = TypeVar("Task")
Done = TypeVar("Done")


def map_in_threads(work: Callable[[Task], Done], tasks: Sequence[Task], threads: int) -> list[Done]:
    """The result of `work` for each task, in the tasks' order.

    The calling thread is one of the `threads`, and each takes the next task when it is free.
    """
    threads = min(threads, len(tasks))
    if threads <= 1:
        return [work(task) for task in tasks]
    waiting = list(enumerate(tasks))
    waiting.reverse()  # tasks are popped off the end
    done: dict[int, Done] = {}

    def drain() -> None:
        try:
            while True:
                try:  # another thread could take the last task between a check and the pop
                    at, task = waiting.pop()
                except IndexError:
                    return
                done[at] = work(task)
        finally:
            waiting.clear()  # after an error, the others stop too

    helpers = [_pool(threads - 1).submit(drain) for _ in range(threads - 1)]
    drain()
    for helper in helpers:
        has_started = not helper.cancel()
        if has_started:
            helper.result()
    return [done[at] for at in range(len(tasks))]


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, thread_name_prefix="hubctl")
