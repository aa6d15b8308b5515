"""One case, solved for every combination of some values."""
from __future__ import annotations

import ctypes
import json
import math
import tempfile
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, overload

import numpy as np

from . import library, plots
from .calls import Error, Handle, ThinairWarning, call, monitor, runtime, text_from
from .cases import Case, FilePath, as_yaml, encode, simulation_options, source_of, string_array, write_options
from .result import Result
from .sound import Reals

_FIGURES = ("peak_db", "peak_hz", "cents", "flue_cents", "directivity_db", "beamwidth_deg", "vertical_beamwidth_deg")
_LISTED = (("f{}_hz", "resonances", "frequency_hz"), ("q{}", "resonances", "q"), ("dip{}_hz", "dips", "frequency_hz"))


@dataclass(frozen=True, eq=False)
class Variant:
    values: dict[str, Any]  # By key; a number is a float.
    row: dict[str, Any]  # As in study.json.
    result: Result | None
    error: str | None

    def __getitem__(self, receiver: str) -> Any:
        if self.result is None:
            raise Error(f"the variant failed: {self.error}")
        return self.result[receiver]


def _value(label: str) -> Any:
    try:
        return float(label) if label.lower() not in ("nan", "inf") else label
    except ValueError:
        return label


class Study(Sequence[Variant]):
    """The variants, with the last key changing fastest."""

    def __init__(self, table: Mapping[str, Any], folder: FilePath, text: str) -> None:
        self.keys: list[str] = table["keys"]
        self._misses = [f"miss{number + 1}" for number in range(len(table.get("goals", ())))]
        self._title, self._text = table["case"], text
        self._variants = [
            Variant(dict(zip(self.keys, map(_value, row["values"]))), row,
                    Result.read(Path(folder, row["folder"])) if "folder" in row else None, row.get("error"))
            for row in table["variants"]]

    @overload
    def __getitem__(self, index: int) -> Variant: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Variant]: ...

    def __getitem__(self, index: int | slice) -> Variant | Sequence[Variant]:
        return self._variants[index]

    def __len__(self) -> int:
        return len(self._variants)

    def column(self, name: str) -> Any:
        """A key's values, or a column of numbers of study.csv, such as "f1_hz" or "cents". An empty cell is NaN."""
        if name in self.keys:
            return np.array([variant.values[name] for variant in self])
        if name in self._misses:
            return np.array([variant.row["misses"][self._misses.index(name)] if variant.result else None
                             for variant in self], dtype=float)
        peaks = {pattern.format(k + 1): (group, k, key) for k in range(3) for pattern, group, key in _LISTED}
        if name not in peaks and name not in _FIGURES:
            names = [*self.keys, *peaks, *_FIGURES, *self._misses]
            raise KeyError(f"no column {name!r}; use one of: {', '.join(names)}")

        def cell(row: Mapping[str, Any]) -> Any:
            if name not in peaks:
                return row.get(name, math.nan)
            group, index, key = peaks[name]
            return row[group][index][key] or math.inf if index < len(row.get(group, ())) else math.nan

        values: Reals = np.array([cell(variant.row) for variant in self], dtype=float)
        return values

    def plot(self, receiver: str | None = None) -> Any:
        """Draws every variant's level at a receiver, by default the table's. Returns Matplotlib's figure."""
        figure, (axes,) = plots.panels(1, f"{self._title}: {', '.join(self.keys)}")
        for variant in self:
            if variant.result is not None:
                variant[receiver or variant.row["receiver"]].plot(axes, label=", ".join(variant.row["values"]))
        return figure

    def __repr__(self) -> str:
        return self._text


def study(case: Case, vary: Mapping[str, str | Iterable[Any]], output: FilePath | None = None, *,
          receiver: str | None = None, changes: Mapping[str, Any] | None = None, physical: bool = False,
          check: bool = False, lossless: bool = False, refine: bool = False, formats: Sequence[str] = (),
          **options: Any) -> Study:
    """Solves every combination of the values in `vary`, side by side. A variant that fails gives a warning.

    Each key has a list of values, or a string as the command takes it, such as "10:20:6" or "all". With an `output`
    folder the files are kept there, and a second call solves only what is missing or has changed.
    """
    lines = [f"{key}={values if isinstance(values, str) else ','.join(map(as_yaml, values))}"
             for key, values in vary.items()]
    settings = library.StudyOptions(
        ctypes.sizeof(library.StudyOptions), len(lines), string_array(lines),
        None if receiver is None else encode(receiver), ctypes.pointer(simulation_options(**options)),
        ctypes.pointer(library.IrOptions(physical, check, lossless, refine)),
        ctypes.pointer(write_options(formats, report=output is not None)))
    with tempfile.TemporaryDirectory(prefix="thinair-") as temporary:
        folder, handle = output or temporary, Handle("study")
        call("study_run", runtime(), source_of(case, changes), ctypes.byref(settings), encode(folder), monitor,
             handle.out)
        table, text = (text_from("study_describe", handle.pointer, as_json) for as_json in (True, False))
        done = Study(json.loads(table), folder, text.rstrip())
    for variant in done:
        if variant.error:
            warnings.warn(f"the variant {variant.values} failed: {variant.error}", ThinairWarning, stacklevel=2)
    return done
