"""The values of a case that best meet its goals."""
from __future__ import annotations

import ctypes
import json
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import library
from .calls import Handle, InputError, call, monitor, runtime, text_from
from .cases import Case, FilePath, encode, simulation_options, source_of, string_array, write_options
from .result import Result


@dataclass(frozen=True)
class Goal:
    """How far a goal is missed: in cents with their sign, or as a root mean square over its band."""

    label: str
    unit: str
    before: float
    after: float
    met: bool | None  # None for `least`, which names no value to reach.


class Tuning:
    """What `tune` has found. `values` are by key, in the units of their bounds; `result` is the tuned case's."""

    def __init__(self, summary: Mapping[str, Any], folder: FilePath, text: str) -> None:
        self.summary = dict(summary)  # As in tune.json.
        self.values: dict[str, float] = {key: float(value) for key, value in summary["values"].items()}
        self.goals = [Goal(goal["goal"], goal["unit"], goal["before"], goal["after"], goal["met"])
                      for goal in summary["goals"]]
        self.result = Result.read(Path(folder, "best"))
        self._text = text

    def __repr__(self) -> str:
        return self._text


def _bounds_text(key: str, bounds: str | Sequence[float | str]) -> str:
    if isinstance(bounds, str):
        return bounds
    if len(bounds) != 2:
        raise InputError(f"{key} has {len(bounds)} bounds; give (low, high)")
    return f"{bounds[0]}..{bounds[1]}"


def tune(case: Case, vary: Mapping[str, str | Sequence[float | str]], output: FilePath | None = None, *,
         goals: Sequence[Mapping[str, Any]] | None = None, changes: Mapping[str, Any] | None = None,
         physical: bool = False, check: bool = False, lossless: bool = False, refine: bool = False,
         formats: Sequence[str] = (), **options: Any) -> Tuning:
    """Changes the keys of `vary`, within their bounds, until the goals are met as well as they can be.

    Bounds are (low, high), or a string as the command takes it, such as "1u..10u". `goals` replaces the case's own.
    With an `output` folder the files are kept there, and a call that was interrupted goes on where it stopped.
    """
    lines = [f"{key}={_bounds_text(key, bounds)}" for key, bounds in vary.items()]
    all_changes = {**(changes or {}), **({} if goals is None else {"goals": goals})}
    settings = library.TuneOptions(
        ctypes.sizeof(library.TuneOptions), len(lines), string_array(lines),
        ctypes.pointer(simulation_options(**options)),
        ctypes.pointer(library.IrOptions(physical, check, lossless, refine)),
        ctypes.pointer(write_options(formats, report=output is not None)))
    with tempfile.TemporaryDirectory(prefix="thinair-") as temporary:
        folder, handle = output or temporary, Handle("tuning")
        call("tuning_run", runtime(), source_of(case, all_changes), ctypes.byref(settings), encode(folder), monitor,
             handle.out)
        summary, text = (text_from("tuning_describe", handle.pointer, as_json) for as_json in (True, False))
        return Tuning(json.loads(summary), folder, text.rstrip())
