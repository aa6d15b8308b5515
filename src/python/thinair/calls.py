"""Calls into the library: one at a time, with its errors, warnings and progress turned into Python's."""
from __future__ import annotations

import atexit
import ctypes
import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from functools import partial
from queue import SimpleQueue
from types import FrameType
from typing import Any

from . import library
from .library import c, decode


class Error(RuntimeError):
    """A computation went wrong, or missed its tolerance."""


class InputError(ValueError):
    """A case, a file or an argument needs to change."""


class ThinairWarning(UserWarning):
    """A result may not be what its user wants."""


_ERRORS: dict[int, type[BaseException]] = {
    library.BAD_INPUT: InputError,
    library.NO_MEMORY: MemoryError,
    library.CANNOT_WRITE: OSError,
    library.CANCELLED: KeyboardInterrupt,
}
_BAR_WIDTH, _BAR_INTERVAL_S = 20, 0.1

_lock = threading.RLock()
_log = logging.getLogger("thinair")
_requests: SimpleQueue[tuple[Callable[[], int], Future[int]]] = SimpleQueue()
_served_processes: set[int] = set()
_unfreed: list[tuple[str, ctypes.c_void_p]] = []


class _Call:
    """What the library reports during one call."""

    current: _Call | None = None

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self.interruption: BaseException | None = None
        self.thread: int | None = None  # The one that its callbacks run on.
        self.bar_shown = False
        self.next_bar_s = time.monotonic() + 5 * _BAR_INTERVAL_S

    def draw_bar(self, phase: str, fraction: float) -> None:
        if time.monotonic() < self.next_bar_s or not (sys.stderr and sys.stderr.isatty()):
            return
        self.next_bar_s, self.bar_shown = time.monotonic() + _BAR_INTERVAL_S, True
        done = min(fraction, 1)
        bar = f"[{'#' * int(done * _BAR_WIDTH):{_BAR_WIDTH}}] {int(100 * done):3} %" if done >= 0 else "..."
        print(f"\r{phase:10} {bar}\033[K", end="", file=sys.stderr, flush=True)

    def guarded(self, action: Callable[[], object]) -> bool:
        """An exception cannot pass through C, so it cancels the call and is raised after it."""
        self.thread = threading.get_ident()
        try:
            action()
        except BaseException as error:
            self.interruption = error
        return self.interruption is None


def _on_warning(_: int, text: bytes) -> None:
    if _Call.current:
        _Call.current.warnings.append(decode(text))


def _on_note(_: int, text: bytes) -> None:
    if _Call.current:
        _Call.current.guarded(lambda: _log.info("%s", decode(text)))


def _on_progress(_: int, phase: bytes, fraction: float) -> bool:
    state = _Call.current
    return state is None or state.guarded(partial(state.draw_bar, decode(phase), fraction))


_monitor = library.Monitor(
    library.TextCallback(_on_warning), library.TextCallback(_on_note), library.ProgressCallback(_on_progress))
monitor = ctypes.byref(_monitor)


@contextmanager
def _cancelling_on_interrupt(state: _Call) -> Iterator[None]:
    """Gmsh's module resets Ctrl-C to ending the process, so that default cancels too."""
    before = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or before in (signal.SIG_IGN, None):
        yield
        return
    handler = before if callable(before) else signal.default_int_handler

    def interrupt(number: int, frame: FrameType | None) -> None:
        state.guarded(lambda: handler(number, frame))

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _warn(text: str) -> None:
    """Blames the first line outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, ThinairWarning, stacklevel=level)


def _free_what_waits() -> None:
    """The garbage collector may run inside a callback or on another thread, where the library must not be entered."""
    if not _lock.acquire(blocking=False):
        return
    try:
        while _unfreed and _Call.current is None:
            kind, pointer = _unfreed.pop()
            getattr(c, f"ta_{kind}_free")(ctypes.byref(pointer))
    finally:
        _lock.release()


def _serve() -> None:
    while True:
        action, outcome = _requests.get()
        try:
            outcome.set_result(action())
        except Exception as error:
            outcome.set_exception(error)
        del action


def _on_lasting_thread(action: Callable[[], int]) -> int:
    """LLVM's OpenMP may crash after a thread that has used it ends, so threads hand their calls to one that stays."""
    if threading.current_thread() is threading.main_thread():
        return action()
    if os.getpid() not in _served_processes:
        threading.Thread(target=_serve, name="thinair", daemon=True).start()
        _served_processes.add(os.getpid())
    outcome: Future[int] = Future()
    _requests.put((action, outcome))
    return outcome.result()


def call(function: str, *arguments: Any) -> None:
    """Calls ta_FUNCTION, which returns a status, and adds its last argument."""
    failure, state = library.Failure(), _Call()
    if _Call.current and _Call.current.thread == threading.get_ident():
        raise Error("thinair cannot be called from inside one of its own calls")
    with _lock:
        with _cancelling_on_interrupt(state):
            _Call.current = state
            try:
                status = _on_lasting_thread(partial(getattr(c, "ta_" + function), *arguments, ctypes.byref(failure)))
            finally:
                _Call.current = None
    _free_what_waits()
    if state.bar_shown:
        print("\r\033[K", end="", file=sys.stderr, flush=True)
    if state.interruption:
        raise state.interruption
    for text in state.warnings:
        _warn(text)
    if status != library.OK:
        raise _ERRORS.get(status, Error)(decode(failure.message))


def _release(kind: str, pointer: ctypes.c_void_p, process: int) -> None:
    if process == os.getpid():  # A forked child must not stop its parent's MPI.
        _unfreed.append((kind, pointer))
        _free_what_waits()


class Handle:
    """Owns a ta_KIND, which a call then stores at `out`. The library counts the users of the runtime, so handles may be
    freed in any order."""

    def __init__(self, kind: str) -> None:
        self.pointer = ctypes.c_void_p()
        self.out = ctypes.byref(self.pointer)
        self.close = weakref.finalize(self, _release, kind, self.pointer, os.getpid())


def text_from(function: str, *arguments: Any) -> str:
    """Calls a function whose last argument before the error gets a string."""
    text = Handle("string")
    call(function, *arguments, text.out)
    return decode(ctypes.string_at(text.pointer))


_runtime: list[Handle] = []
_solving_process: list[int] = []


def runtime() -> ctypes.c_void_p:
    """PETSc and MPI start at the first solve. Under MPI each process works alone, on cases of its own."""
    with _lock:
        if not _runtime:
            handle = Handle("runtime")
            call("runtime_create_alone", 0, None, handle.out)
            _runtime.append(handle)
            _solving_process.append(os.getpid())
        return _runtime[0].pointer


def is_forked() -> bool:
    """Whether this is a copy of a process that has solved. OpenMP would wait for threads that the copy lacks."""
    return _solving_process not in ([], [os.getpid()])


def _after_fork() -> None:
    """Another thread may have been inside a call."""
    global _lock
    _lock, _Call.current = threading.RLock(), None


def _is_launched_by_mpi() -> bool:
    count = os.environ.get("OMPI_COMM_WORLD_SIZE") or os.environ.get("PMI_SIZE") or "1"
    return count != "1" and multiprocessing.current_process().name == "MainProcess"


atexit.register(_free_what_waits)
os.register_at_fork(after_in_child=_after_fork)
if _is_launched_by_mpi():
    runtime()  # MPI ends the job unless every process starts it, even one that will have no case.
