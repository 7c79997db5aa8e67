"""Runs the command's work in a child process. Gmsh exits on `Exit;`, and libraries abort when
memory runs out; the parent then still gives a reason and a status, and clears up."""

from __future__ import annotations

import contextlib
import mmap
import os
import signal
import sys
import threading
import traceback
import warnings
from typing import Any, Callable, Iterator, NoReturn

from ._library import Error

_ENDING_SIGNALS = signal.SIGINT, signal.SIGTERM
_FINISHED = "finished"


class Work:
    """What the work tells of itself, and hears of interruptions."""

    def __init__(self, signals: tuple[int, ...] = _ENDING_SIGNALS) -> None:
        self.signals, self.is_interrupted = signals, False
        self._stage = mmap.mmap(-1, 1024)  # which a child shares

    @property
    def stage(self) -> str:
        """What it is doing, for a message."""
        return os.fsdecode(self._stage[:].partition(b"\0")[0])

    @stage.setter
    def stage(self, text: str) -> None:
        self._stage[:] = os.fsencode(text)[:1024].ljust(1024, b"\0")

    @contextlib.contextmanager
    def finishing(self) -> Iterator[None]:
        """Meanwhile, the first interruption only sets `is_interrupted`."""

        def interrupt(number: int, _: Any) -> None:
            self.is_interrupted = True
            signal.signal(number, signal.SIG_DFL)

        is_main = threading.current_thread() is threading.main_thread()
        usual = {number: signal.signal(number, interrupt) for number in self.signals * is_main}
        try:
            yield
        finally:
            for number, handler in usual.items():
                signal.signal(
                    number, signal.SIG_IGN if self.signals != _ENDING_SIGNALS else handler
                )


def _be_child(run: Callable[[Work], int], work: Work, lifeline: int) -> NoReturn:
    """A terminal sends Ctrl-C to both processes, so the child heeds only what the parent relays."""

    def end_with_parent() -> None:
        os.read(lifeline, 1)
        os._exit(1)

    status = 1
    try:
        for number in _ENDING_SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _ENDING_SIGNALS)
        threading.stack_size(1 << 18)
        threading.Thread(target=end_with_parent, daemon=True).start()
        status = run(work)
    except BaseException:
        traceback.print_exc()
    finally:
        with contextlib.suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
        work.stage = _FINISHED
        os._exit(status)


def _cause(status: int, stage: str) -> str:
    if os.WIFSIGNALED(status):
        name = signal.Signals(os.WTERMSIG(status)).name
        return f"{name} ended the work while {stage}: memory ran out, or a library failed"
    if stage.lower().endswith(".geo"):
        return (
            f"Gmsh exited while {stage}. If the script has Exit, remove it, or put it within "
            "If(!Exists(WellCentered)) and EndIf"
        )
    return f"a library exited while {stage}; memory may have run out"


def supervise(run: Callable[[Work], int], clear_up: Callable[[int], None]) -> int:
    """Returns the status of `run`, or 128 plus the number of a signal that interrupted it.

    clear_up: is given the id of a process that has died. Without fork, `run` is only called.
    """
    if not hasattr(os, "fork") or threading.current_thread() is not threading.main_thread():
        return run(Work())
    work, (lifeline, held), heard = Work((signal.SIGUSR1,)), os.pipe(), list[int]()
    sys.stdout.flush()
    sys.stderr.flush()
    signal.pthread_sigmask(signal.SIG_BLOCK, _ENDING_SIGNALS)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # of NumPy's idle threads
        child = os.fork()
    if child == 0:
        os.close(held)
        _be_child(run, work, lifeline)

    def relay(number: int, _: Any) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.kill(child, signal.SIGKILL if heard else signal.SIGUSR1)
        heard.append(number)

    usual = {number: signal.signal(number, relay) for number in _ENDING_SIGNALS}
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _ENDING_SIGNALS)
    status = os.waitpid(child, 0)[1]
    for number, handler in usual.items():
        signal.signal(number, handler)
    os.close(lifeline)
    os.close(held)
    if work.stage == _FINISHED:
        code = os.WEXITSTATUS(status)
        return 128 + heard[0] if heard and code == 128 + signal.SIGINT else code
    clear_up(child)
    if heard:
        return 128 + heard[0]
    raise Error(_cause(status, work.stage))
