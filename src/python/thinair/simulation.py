"""A device that is ready to be solved, and a function for each job on one."""
from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from ctypes import byref, sizeof
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike

from . import library
from .calls import Error, Handle, InputError, call, monitor, runtime, text_from
from .cases import Case, FilePath, choice, encode, simulation_options, source_of
from .result import Result
from .sound import Sound, real_array

Signal = Union[FilePath, Sound, ArrayLike]
Score = Union[FilePath, Sequence[tuple[Union[str, None], float]]]


class Simulation:
    """A case or a saved model. It keeps what it has computed, so later jobs are cheaper than the first.

    The case is a path, or a dict with a case file's keys, whose paths start from the working folder. `changes` replaces
    some of its values, as {"boundaries.cloth.resistance": 260}. The other arguments are the command's options.
    """

    def __init__(self, case: Case, *, changes: Mapping[str, Any] | None = None, engine: str = "auto",
                 threads: int | None = None, sample_rate: float | None = None, duration: float | None = None,
                 allow_shell: bool = False, each_source: bool = False, motion: bool = False) -> None:
        options = simulation_options(engine, threads, sample_rate, duration, allow_shell)
        self._handle, self._threaded_in = Handle("simulation"), None if options.thread_count == 1 else os.getpid()
        call("simulation_create", runtime(), source_of(case, changes), byref(options), monitor, self._handle.out)
        library.c.ta_simulation_set_each_source(self._handle.pointer, each_source)
        library.c.ta_simulation_set_motion(self._handle.pointer, motion)

    def _call(self, function: str, *arguments: Any) -> None:
        if not self._handle.close.alive:
            raise Error("the simulation is closed")
        if self._threaded_in not in (None, os.getpid()):
            raise Error("a simulation's threads do not survive a fork; make it in the worker, or with threads=1")
        call(function, self._handle.pointer, *arguments)

    def _solve(self, job: str, *arguments: Any) -> Result:
        result = Handle("result")
        self._call("simulation_" + job, *arguments, result.out)
        return Result._adopt(result)

    def ir(self, *, physical: bool = False, check: bool = False, lossless: bool = False,
           refine: bool = False, sensitivity: float | None = None, receiver: str | None = None) -> Result:
        """Steps an impulse through the device. With `physical`, the samples are left unscaled. With a frequency as
        `sensitivity`, the result's files show what carving the walls does to `receiver`, by default the first."""
        if self._handle.close.alive:
            library.c.ta_simulation_set_sensitivity(self._handle.pointer, sensitivity or 0,
                                                    None if receiver is None else encode(receiver))
        return self._solve("ir", byref(library.IrOptions(physical, check, lossless, refine)))

    def sweep(self, *, equation: str = "paper") -> Result:
        """Solves the whole mesh at each of the case's frequencies, by the "paper"'s equation or the case's "model"."""
        return self._solve("sweep", byref(library.SweepOptions(choice("equation", equation, ("paper", "model")))))

    def check(self) -> Result:
        """Compares the two at about eight frequencies. The result's `error` is the largest difference."""
        return self._solve("check")

    def run(self, signal: Signal, *, amplitude: float = 1, signal_rate: float | None = None) -> Result:
        """Steps a signal through the device: an array, a Sound, an audio file, "step", "burst:HZ:CYCLES[:hann]" or
        "chirp:HZ:HZ:SECONDS". An array is at the case's sample rate, unless `signal_rate` gives another."""
        if amplitude == 0:
            raise InputError("the amplitude is 0; give another")
        options = library.RunOptions(amplitude=amplitude)
        if isinstance(signal, (str, os.PathLike)):
            options.signal = encode(signal)
            return self._solve("run", byref(options))
        if isinstance(signal, Sound):
            samples, signal_rate = signal._frames().mean(axis=1), signal.sample_rate
        else:
            samples = real_array(signal, "the signal", (1,))
        return self._solve("run_samples", samples.ctypes.data, samples.size, signal_rate or 0, byref(options))

    def play(self, score: Score | None = None, *, check: bool = False) -> Result:
        """Blows the case's note; or a score, which is a file or pairs such as ("D5", 0.5), in seconds, with None for a
        rest. The result has `notes`."""
        options = library.PlayOptions(sizeof(library.PlayOptions), check=check)
        if isinstance(score, (str, os.PathLike)):
            options.score_path = encode(score)
        elif score is not None:
            options.score_text = encode("\n".join(f"{name or 'rest'} {float(length)}" for name, length in score))
        return self._solve("play", byref(options))

    def distortion(self, amplitudes: ArrayLike = 1, frequencies: ArrayLike | None = None, *,
                   check: bool = False) -> Result:
        """Drives the device with steady tones of these peaks. Each of the result's outputs has `distortion`."""
        peaks, hertz = (np.array(values, np.float64).ravel()
                        for values in (amplitudes, () if frequencies is None else frequencies))
        options = library.DistortionOptions(sizeof(library.DistortionOptions), peaks.size, peaks.ctypes.data,
                                            hertz.size, hertz.ctypes.data, check)
        return self._solve("distortion", byref(options))

    def save(self, path: FilePath) -> None:
        """Stores the reduced model, which serves in place of the case."""
        self._call("simulation_save", encode(path))

    def close(self) -> None:
        """Frees its memory at once. Its results stay valid."""
        self._handle.close()

    def __enter__(self) -> Simulation:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def ir(case: Case, *, physical: bool = False, check: bool = False, lossless: bool = False, refine: bool = False,
       sensitivity: float | None = None, receiver: str | None = None, **options: Any) -> Result:
    """Simulation(case, **options).ir(...)"""
    with Simulation(case, **options) as simulation:
        return simulation.ir(physical=physical, check=check, lossless=lossless, refine=refine,
                             sensitivity=sensitivity, receiver=receiver)


def sweep(case: Case, *, equation: str = "paper", **options: Any) -> Result:
    """Simulation(case, **options).sweep(...)"""
    with Simulation(case, **options) as simulation:
        return simulation.sweep(equation=equation)


def check(case: Case, **options: Any) -> Result:
    """Simulation(case, **options).check()"""
    with Simulation(case, **options) as simulation:
        return simulation.check()


def run(case: Case, signal: Signal, *, amplitude: float = 1, signal_rate: float | None = None,
        **options: Any) -> Result:
    """Simulation(case, **options).run(signal, ...)"""
    with Simulation(case, **options) as simulation:
        return simulation.run(signal, amplitude=amplitude, signal_rate=signal_rate)


def info(case: Case, *, changes: Mapping[str, Any] | None = None, allow_shell: bool = False) -> dict[str, Any]:
    """Describes a case, a mesh or a CAD file, as `thinair info --json` does."""
    options = library.InspectOptions(True, allow_shell)
    return dict(json.loads(text_from("inspect_case", source_of(case, changes), byref(options), monitor)))
