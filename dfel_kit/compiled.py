"""Compiling hot loops with numba, telling the user meanwhile, and running them on all cores."""

from __future__ import annotations

import collections
import functools
import hashlib
import inspect
import os
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from types import ModuleType
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")
R = TypeVar("R")

_watchers: list[Callable[[], None]] = []


def kernel(function: F) -> F:
    """Compile on first call, without the GIL, and cache on disk where that is possible.

    Keep each call short: a running kernel sees neither Stop nor an interrupt.
    """
    return _compile(function)


def inner_kernel(function: F) -> F:
    """A kernel that allocates nothing. It skips reference counting, which can dominate a call."""
    return _compile(function, _nrt=False)


def _compile(function: F, **options: bool) -> F:
    import numba

    _listen()
    # numba watches only a kernel's own file, but compiles its callees and constants into it. The
    # cache file is named after the function, so a changed fingerprint in the name gives a new one.
    function.__qualname__ += f"_{_fingerprint(function.__module__)}"
    try:
        return cast(F, numba.njit(cache=True, nogil=True, **options)(function))
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return cast(F, numba.njit(nogil=True, **options)(function))


@functools.cache
def _fingerprint(module_name: str) -> str:
    """A short hash of the kernels and constants that a module takes from other files."""
    taken = []
    for name, value in vars(sys.modules[module_name]).items():
        home = value if isinstance(value, ModuleType) else None
        if hasattr(value, "py_func"):
            home = sys.modules[value.py_func.__module__]
        if home and home.__name__ != module_name and not hasattr(home, "__path__"):
            if home.__name__.partition(".")[0] == module_name.partition(".")[0]:
                taken += [inspect.getsource(home), _fingerprint(home.__name__)]
        elif name.isupper() and isinstance(value, int | float):
            taken.append(f"{name}={value!r}")
    return hashlib.sha256("\n".join(taken).encode()).hexdigest()[:8]


def cores() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def in_threads(work: Callable[[T], R], items: Iterable[T], workers: int | None = None) -> list[R]:
    """`work` on each item, with the results in order. Kernels free the GIL, so they overlap.

    The caller works too, and never waits for a thread that has not begun. So calls may be nested.
    """
    waiting, results = collections.deque(enumerate(items)), dict[int, R]()

    def drain() -> None:
        try:
            while True:
                try:
                    number, item = waiting.popleft()
                except IndexError:
                    return
                results[number] = work(item)
        finally:
            waiting.clear()  # after an error or an interrupt, no thread takes another item

    others = min(workers or cores(), len(waiting)) - 1
    helpers = [_pool(os.getpid()).submit(drain) for _ in range(others)]
    try:
        drain()
    finally:
        wait(begun := [helper for helper in helpers if not helper.cancel()])
    for helper in begun:
        helper.result()
    return [results[number] for number in range(len(results))]


@functools.cache
def _pool(process: int) -> ThreadPoolExecutor:
    """Many calls are too short to start threads for. A forked process needs threads of its own."""
    return ThreadPoolExecutor(max(cores() - 1, 1))


@contextmanager
def on_compile(watcher: Callable[[], None]) -> Iterator[None]:
    """Call `watcher` whenever a kernel that is not in the cache starts to compile."""
    _watchers.append(watcher)
    try:
        yield
    finally:
        _watchers.remove(watcher)


def compile_seconds() -> float:
    """The time that this process has spent on compiling kernels and on loading them."""
    with _clock.lock:
        return _clock.spent + (time.perf_counter() - _clock.since if _clock.depth else 0.0)


class _Clock:
    """Runs while any thread holds, or waits for, the compiler."""

    def __init__(self) -> None:
        self.lock, self.depth, self.since, self.spent = threading.Lock(), 0, 0.0, 0.0

    def step(self, change: int) -> None:
        with self.lock:
            now = time.perf_counter()
            self.spent += now - self.since if self.depth else 0.0
            self.depth, self.since = max(0, self.depth + change), now


_clock = _Clock()


@functools.cache
def _listen() -> None:
    from numba.core import event

    class Announcer(event.Listener):
        def on_start(self, _: object) -> None:
            for watcher in tuple(_watchers):
                watcher()

        def on_end(self, _: object) -> None:
            pass

    class Timer(event.Listener):
        def on_start(self, _: object) -> None:
            _clock.step(1)

        def on_end(self, _: object) -> None:
            _clock.step(-1)

    event.register("numba:compile", Announcer())
    event.register("numba:compiler_lock", Timer())
