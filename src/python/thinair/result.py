"""What a job gives back, as NumPy arrays."""
from __future__ import annotations

import ctypes
import html
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import plots
from .calls import Error, Handle, call, monitor, text_from
from .cases import FilePath, encode, write_options
from .library import c, decode, doubles
from .sound import Reals, Sound, copy_of

Complexes = NDArray[np.complex128]
_PLAYERS = 4


class Resonance(NamedTuple):
    frequency: float
    level_db: float
    q: float


class Polar(NamedTuple):
    """Each arc has a row for each angle, in degrees, and a column for each of the output's frequencies."""

    angles: Reals
    horizontal: Complexes
    vertical: Complexes
    directivity_db: Reals


class Note(NamedTuple):
    """As in summary.json. What a silent note lacks is None."""

    name: str | None
    fingering: str | None
    start_s: float
    length_s: float
    pressure_pa: float
    pitch_hz: float | None
    nearest: str | None
    cents: float | None
    level_db: float | None
    threshold_pa: float | None


class Distortion(NamedTuple):
    """The columns of NAME.distortion.csv. `harmonics` has one for each of the first five."""

    amplitude: Reals
    frequency_hz: Reals
    harmonics: Reals
    thd: Reals
    compression_db: Reals


@dataclass(frozen=True, eq=False)
class Output:
    """One receiver. An array that the job does not give is empty."""

    name: str
    unit: str
    frequencies: Reals = field(repr=False)
    spectrum: Complexes = field(repr=False)  # As in NAME.csv.
    samples: Reals = field(repr=False)  # As in NAME.wav.
    sample_rate: float
    scale: float
    delay_samples: int
    resonances: tuple[Resonance, ...]
    dense: tuple[Reals, Complexes] = field(repr=False)  # Frequencies and spectrum, close enough to show every peak.
    polar: Polar | None = field(default=None, repr=False)
    distortion: Distortion | None = field(default=None, repr=False)

    @property
    def times(self) -> Reals:
        return np.arange(-self.delay_samples, len(self.samples) - self.delay_samples, dtype=float) / self.sample_rate

    def plot(self, axes: Any = None, **style: Any) -> Any:
        """Draws the level or, after a run, the samples. Returns Matplotlib's axes."""
        style = {"label": self.name, **style}
        if self.distortion:
            return plots.thd(axes, self.distortion.amplitude, self.distortion.frequency_hz, self.distortion.thd, style)
        if len(self.spectrum):
            return plots.level(axes, *self.dense, self.unit, style)
        return plots.wave(axes, self.times, self.samples, self.unit, style)

    def _repr_html_(self) -> str | None:
        return Sound(self.samples, self.sample_rate)._repr_html_() if len(self.samples) else None


def _spectrum_of(raw: Any) -> tuple[Reals, Complexes]:
    count = raw.frequency_count
    return copy_of(raw.frequencies_hz, count), copy_of(raw.spectrum, 2 * count).view(np.complex128)


def _polar_of(handle: Handle, index: int, rows: int) -> Polar | None:
    angles, spectra, directivity = doubles(), doubles(), np.zeros(rows)
    count = c.ta_result_polar(handle.pointer, index, ctypes.byref(angles), ctypes.byref(spectra),
                              directivity.ctypes.data)
    if not count:
        return None
    horizontal, vertical = copy_of(spectra, 4 * count * rows).view(np.complex128).reshape(2, count, rows)
    return Polar(copy_of(angles, count), horizontal, vertical, directivity)


def _output(summary: Mapping[str, Any], name: str, rows: tuple[Reals, Complexes], dense: tuple[Reals, Complexes],
            samples: Reals, polar: Polar | None = None) -> Output:
    facts = summary["receivers"].get(name, {})
    peaks = tuple(Resonance(peak["frequency_hz"], peak["level_db"], peak["q"] or math.inf)
                  for peak in facts.get("resonances", ()))
    tones = facts.get("distortion")
    distortion = Distortion(*(np.array([tone[key] for tone in tones]) for key in Distortion._fields)) if tones else None
    return Output(name, facts.get("unit", ""), *rows, samples, summary["sample_rate"], facts.get("scale", 1),
                  summary["delay_samples"], peaks, dense, polar, distortion)


class Result(Mapping[str, Output]):
    """The outputs by their receivers' names. `summary` is the object of summary.json."""

    def __init__(self, summary: dict[str, Any], outputs: Sequence[Output], handle: Handle | None = None) -> None:
        self.summary = summary
        self._outputs = {output.name: output for output in outputs}
        self._handle = handle

    @classmethod
    def _adopt(cls, handle: Handle) -> Result:
        summary = json.loads(text_from("result_describe", handle.pointer, True))
        outputs = []
        for index in range(c.ta_result_output_count(handle.pointer)):
            raw, dense = c.ta_result_output(handle.pointer, index), c.ta_result_dense_output(handle.pointer, index)
            outputs.append(_output(summary, decode(raw.name), _spectrum_of(raw), _spectrum_of(dense),
                                   copy_of(raw.samples, raw.sample_count),
                                   _polar_of(handle, index, raw.frequency_count)))
        return cls(summary, outputs, handle)

    @classmethod
    def read(cls, folder: FilePath) -> Result:
        """Reads the files that a job has written."""
        summary = json.loads(Path(folder, "summary.json").read_text(encoding="utf-8"))
        outputs = []
        for name, facts in summary["receivers"].items():
            table, sound = (Path(folder, facts["file_stem"] + ending) for ending in (".csv", ".wav"))
            rows: tuple[Reals, Complexes] = np.zeros(0), np.zeros(0, np.complex128)
            if summary["job"] not in ("run", "play", "distortion") and table.exists():
                values = np.loadtxt(table, delimiter=",", skiprows=1, ndmin=2)
                rows = values[:, 0], values[:, 1] + 1j * values[:, 2]
            samples = Sound.read(sound).samples if summary["samples"] and sound.exists() else np.zeros(0)
            outputs.append(_output(summary, name, rows, rows, samples))
        return cls(summary, outputs)

    def __getitem__(self, name: str) -> Output:
        if name not in self._outputs:
            raise KeyError(f"no receiver {name!r}; use one of: {', '.join(self)}")
        return self._outputs[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._outputs)

    def __len__(self) -> int:
        return len(self._outputs)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_handle": None}

    @property
    def frequencies(self) -> Reals:
        return next(iter(self.values())).frequencies

    @property
    def notes(self) -> list[Note]:
        """Those that were played."""
        return [Note(**note) for note in self.summary.get("notes", ())]

    @property
    def sample_rate(self) -> float:
        return float(self.summary["sample_rate"])

    @property
    def error(self) -> float:
        """The estimated relative error; after a check, the largest difference found."""
        return float(self.summary["error_estimate"] or 0)

    @property
    def warnings(self) -> list[str]:
        return list(self.summary["warnings"])

    def write(self, folder: FilePath, formats: Sequence[str] = (), report: bool = True) -> None:
        """Writes the files that the command writes. The formats are "frd" and "zma"."""
        if self._handle is None:
            raise Error("a result that was read from files or unpickled cannot be written again")
        options = write_options(formats, report)
        call("result_write", self._handle.pointer, encode(folder), ctypes.byref(options), monitor)

    def plot(self, *names: str) -> Any:
        """Draws these receivers, or all, with one plot for each unit. Returns Matplotlib's figure."""
        outputs = [self[name] for name in names or self]
        units = list(dict.fromkeys(output.unit for output in outputs))
        figure, panels = plots.panels(len(units), self.summary["case"])
        for output in outputs:
            output.plot(panels[units.index(output.unit)])
        return figure

    def __repr__(self) -> str:
        if self._handle is None:
            return f"<thinair.Result of {self.summary['case']}: {', '.join(self)}>"
        return text_from("result_describe", self._handle.pointer, False).rstrip()

    def _repr_html_(self) -> str:
        audible = [output for output in self.values() if len(output.samples)][:_PLAYERS]
        players = (f"<p>{html.escape(output.name)}<br>{output._repr_html_()}</p>" for output in audible)
        return f"<pre>{html.escape(repr(self))}</pre>{''.join(players)}"
