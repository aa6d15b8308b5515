"""Instruments that are blown, and loudspeakers that are driven hard."""
from __future__ import annotations

import ctypes
import threading
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import library
from .calls import Error, Handle, InputError
from .cases import Case, encode
from .library import c, decode
from .result import Result
from .simulation import Score, Simulation


def play(case: Case, score: Score | None = None, *, check: bool = False, **options: Any) -> Result:
    """Simulation(case, **options).play(score, ...)"""
    with Simulation(case, **options) as simulation:
        return simulation.play(score, check=check)


def distortion(case: Case, amplitudes: ArrayLike = 1, frequencies: ArrayLike | None = None, *, check: bool = False,
               **options: Any) -> Result:
    """Simulation(case, **options).distortion(amplitudes, frequencies, ...)"""
    with Simulation(case, **options) as simulation:
        return simulation.distortion(amplitudes, frequencies, check=check)


class Voice:
    """An instrument that is played block by block. It solves the chart's `fingerings`, or all of them."""

    def __init__(self, case: Case, fingerings: Sequence[str] = (), *, receiver: str | None = None,
                 **options: Any) -> None:
        names = (ctypes.c_char_p * len(fingerings))(*map(encode, fingerings))
        chosen = library.VoiceOptions(ctypes.sizeof(library.VoiceOptions), encode(receiver) if receiver else None, 0,
                                      len(names), names)
        self._handle, self._lock = Handle("voice"), threading.Lock()
        with Simulation(case, **options) as simulation:
            simulation._call("voice_create", ctypes.byref(chosen), self._handle.out)
        voice = self._handle.pointer
        numbers = range(c.ta_voice_fingering_count(voice))
        self.fingerings = tuple(decode(c.ta_voice_fingering_name(voice, k)) for k in numbers)
        self.usual_breath = {name: float(c.ta_voice_usual_breath(voice, k)) for k, name in enumerate(self.fingerings)}
        self.latency = int(c.ta_voice_latency(voice))

    def process(self, frames: int, *, breath: float | None = None, fingering: str | None = None,
                embouchure: float | None = None) -> NDArray[np.float32]:
        """Moves the controls that are given, and plays on. `breath` is in Pa, and `embouchure` is the lips' own Hz."""
        if fingering is not None and fingering not in self.fingerings:
            raise InputError(f"no fingering {fingering!r}; use one of: {', '.join(self.fingerings)}")
        if not (breath is None or 0 <= breath <= 1e7) or not (embouchure is None or 10 <= embouchure <= 2e4):
            raise InputError("the breath must be from 0 to 1e7 Pa, and the embouchure from 10 to 20000 Hz")
        block, voice = np.zeros(frames, np.float32), self._handle.pointer
        with self._lock:
            if not self._handle.close.alive:
                raise Error("the voice is closed")
            if breath is not None:
                c.ta_voice_set_breath(voice, breath)
            if fingering is not None:
                c.ta_voice_set_fingering(voice, self.fingerings.index(fingering))
            if embouchure is not None:
                c.ta_voice_set_embouchure(voice, embouchure)
            c.ta_voice_process(voice, block.ctypes.data, block.size)
        return block

    def close(self) -> None:
        with self._lock:
            self._handle.close()

    def __enter__(self) -> Voice:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
