"""Spreading a long array over threads."""

import os
import threading
from collections import deque
from collections.abc import Callable
from typing import TypeVar

from taudelta.errors import TaudeltaError

Result = TypeVar("Result")

# A chunk is long enough to dwarf the cost of a call, and short enough to let Ctrl-C through.
_SHORTEST, _LONGEST = 2048, 16384
# For fewer points, starting a thread costs more than it saves.
_WORTH_A_THREAD = 4096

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


def _shrinking_chunks(size: int, threads: int) -> deque[tuple[int, int]]:
    """The last chunks are short, so that all threads finish together."""
    chunks, start = deque[tuple[int, int]](), 0
    while start < size:
        length = min(max((size - start) // (2 * threads), _SHORTEST), _LONGEST)
        chunks.append((start, min(start + length, size)))
        start += length
    return chunks


def in_chunks(work: Callable[[int, int], Result], size: int) -> list[Result]:
    """work(start, stop) over range(size); the results come in no particular order.

    Threads live for one call only, so there is no pool that a fork could leave broken.
    """
    if size <= _WORTH_A_THREAD:
        return [work(0, size)]
    count = min(get_threads(), size // _WORTH_A_THREAD)
    chunks = _shrinking_chunks(size, count)
    results: list[Result] = []

    def take_chunks() -> None:
        while True:
            try:
                chunk = chunks.popleft()
            except IndexError:
                return
            results.append(work(*chunk))

    threads = [threading.Thread(target=take_chunks) for _ in range(count - 1)]
    try:
        for thread in threads:
            thread.start()
        take_chunks()
    finally:
        chunks.clear()
        for thread in threads:
            if thread.ident is not None:
                thread.join()
    return results
