"""Spreading a long array over threads."""

import os
import threading
from collections.abc import Callable
from typing import TypeVar

from taudelta.errors import TaudeltaError

Result = TypeVar("Result")

# Long enough to dwarf the cost of a call, short enough to share evenly and to let Ctrl-C through.
_CHUNK = 4096

_chosen: int | None = None


def set_threads(count: int | None) -> None:
    """Use this many threads for large arrays. None returns to TAUDELTA_THREADS, or all cores."""
    global _chosen
    if count is not None and not (hasattr(count, "__index__") and count >= 1):
        raise TaudeltaError(f"the number of threads must be a whole number from 1, not {count!r}")
    _chosen = count


def get_threads() -> int:
    """How many threads a large array is spread over."""
    if _chosen is not None:
        return _chosen
    if setting := os.environ.get("TAUDELTA_THREADS", "").strip():
        if not setting.isdecimal() or int(setting) < 1:
            raise TaudeltaError(f"TAUDELTA_THREADS must be a whole number from 1, not {setting!r}")
        return int(setting)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_chunks(work: Callable[[int, int], Result], size: int) -> list[Result]:
    """work(start, stop) over range(size); the results come in no particular order.

    Threads live for one call only, so there is no pool that a fork could leave broken.
    """
    if size <= _CHUNK:
        return [work(0, size)]
    starts = list(reversed(range(0, size, _CHUNK)))
    results: list[Result] = []

    def take_chunks() -> None:
        while True:
            try:
                start = starts.pop()
            except IndexError:
                return
            results.append(work(start, min(start + _CHUNK, size)))

    extra = min(get_threads(), len(starts) // 2) - 1
    threads = [threading.Thread(target=take_chunks) for _ in range(extra)]
    try:
        for thread in threads:
            thread.start()
        take_chunks()
    finally:
        starts.clear()
        for thread in threads:
            if thread.ident is not None:
                thread.join()
    return results
