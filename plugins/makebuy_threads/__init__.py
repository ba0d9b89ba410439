"""Runs kernels that release the GIL on several threads. Private to the built-in plugins, and not a plugin itself."""

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def in_slices(work: Callable[[slice], T], count: int, threads: int) -> list[T]:
    """Cut ``range(count)`` into one slice for each thread, and run ``work`` on all slices at once.

    Args:
        work: What to do with one slice. It gains from threads only while it releases the GIL.
        count: How many items there are.
        threads: The most threads to use, the calling one included.

    Returns:
        What ``work`` gave for each slice, in order.
    """
    parts = max(1, min(threads, count))
    slices = [slice(count * part // parts, count * (part + 1) // parts) for part in range(parts)]
    if parts == 1:
        return [work(slices[0])]

    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(parts - 1) as pool:
        others = [pool.submit(work, part) for part in slices[1:]]
        return [work(slices[0]), *(future.result() for future in others)]
