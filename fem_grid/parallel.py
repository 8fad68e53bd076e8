"""Compiled loops, and the threads that run them."""

import functools
import logging
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numba
from numba.core import event
from threadpoolctl import ThreadpoolController

from fem_grid.compile_cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Answer = TypeVar("Answer")

_alone: ContextVar[bool] = ContextVar("alone", default=False)
_is_limited: ContextVar[bool] = ContextVar("is_limited", default=False)

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property as cached_property
else:

    class cached_property(functools.cached_property):
        """Python 3.11's has one lock for all objects, so that only one deck is factored at a time."""

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            return instance.__dict__.setdefault(self.attrname, self.func(instance))


class _FirstCompilation(event.Listener):
    """Explains the pause of a first run, to whoever listens to the package's log."""

    told = False

    def on_start(self, _: object) -> None:
        if not self.told:
            self.told = True
            logging.getLogger("fem_grid").info("Compiling for this machine. Later runs start at once.")

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compile", _FirstCompilation())


def _jit(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
    if not numba.config.DISABLE_JIT:
        keep_on_disk(dispatcher)
    return cast(Function, dispatcher)


def compiled(function: Function) -> Function:
    """Compile with numba on first use, keep the result on disk, and release the interpreter lock."""
    return _jit(function)


def compiled_inline(function: Function) -> Function:
    """As `compiled`, for a step of an inner loop that is shorter than a call with its arrays would be."""
    return _jit(function, forceinline=True)


def compiled_sums(function: Function) -> Function:
    """As `compiled`, and let the compiler reorder sums so that it can use vector instructions."""
    return _jit(function, fastmath={"reassoc", "contract", "nsz"})


def cores() -> int:
    """How many threads a job may use. The variable NUMBA_NUM_THREADS sets it."""
    return 1 if _alone.get() else int(numba.config.NUMBA_NUM_THREADS)


@cache
def _blas() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401  # its BLAS must be loaded to be found

    return ThreadpoolController()


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One pool to a process: threads do not survive a fork."""
    return ThreadPoolExecutor(numba.config.NUMBA_NUM_THREADS, initializer=_alone.set, initargs=(True,))


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Keep BLAS on one thread. The dense products here are small, and threads slow them several times."""
    if _alone.get() or _is_limited.get():
        yield
        return
    token = _is_limited.set(True)
    try:
        with _blas().limit(limits=1, user_api="blas"):
            yield
    finally:
        _is_limited.reset(token)


@contextmanager
def one_core() -> Iterator[None]:
    """Keep the work inside on this thread, for a caller that shares out the cores itself."""
    with one_blas_thread():
        token = _alone.set(True)
        try:
            yield
        finally:
            _alone.reset(token)


def side_by_side(work: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
    """Do `work` on each item, on all cores. It pays for compiled loops, which hold no interpreter lock."""
    jobs = list(items)
    with one_blas_thread():
        if cores() == 1 or len(jobs) < 2:
            return [work(job) for job in jobs]
        return list(_pool(os.getpid()).map(work, jobs))
