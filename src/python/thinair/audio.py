"""Playing sound through a response."""
from __future__ import annotations

import os
import tempfile
import warnings
from collections.abc import Mapping
from contextlib import ExitStack
from ctypes import byref
from pathlib import Path
from typing import Any, Union

from . import library
from .calls import Handle, InputError, call, monitor
from .cases import Case, FilePath, encode
from .result import Output, Result
from .simulation import Signal, Simulation, ir
from .sound import Sound, read_floats, real_array

Response = Union[Case, Result, Output, Sound]
_MODEL_START = b"\x89thinair model"
_MOST_READ_SAMPLES = 2**25  # The library reads a file as it does a response.


def _is_device(path: FilePath) -> bool:
    if Path(path).suffix.lower() in (".yaml", ".yml"):
        return True
    if not Path(path).is_file():
        return False
    with open(path, "rb") as file:
        return file.read(len(_MODEL_START)) == _MODEL_START


def _choose(result: Result, receiver: str | None) -> Output:
    names = [name for name, output in result.items() if len(output.samples)]
    if not names or (receiver is not None and receiver not in names):
        raise InputError(f"no impulse response at {receiver!r}; use one of: {', '.join(names)}" if names else
                         "the result has no impulse response; use ir, and a receiver of pressure")
    return result[receiver or names[0]]


def _open(response: Response, receiver: str | None, options: Mapping[str, Any]) -> tuple[Handle, float | None]:
    handle = Handle("response")
    if isinstance(response, (str, os.PathLike)) and not _is_device(response):
        call("response_read", encode(response), monitor, handle.out)
        return handle, library.c.ta_response_channel(handle.pointer, 0).sample_rate_hz
    if not isinstance(response, (Result, Output, Sound)):
        response = ir(response, **options)
    if isinstance(response, Result):
        response = _choose(response, receiver)
    samples = real_array(response.samples, "the response", (1,))
    delay = response.delay_samples if isinstance(response, Output) else 0
    call("response_create", samples.ctypes.data, samples.size, response.sample_rate, delay, handle.out)
    return handle, response.sample_rate


def auralize(response: Response, sound: Signal, output: FilePath | None = None, *, receiver: str | None = None,
             signal_rate: float | None = None, gain_db: float = 0, normalize: bool = False,
             amplitude: float | None = None, **options: Any) -> Sound:
    """Convolves a sound with a response, and writes that to `output` too if it is given.

    The response is a case, a saved model, a result, one of its outputs, or an audio file. The sound is an audio file, a
    Sound, or an array, which is at the response's rate unless `signal_rate` gives another. With `amplitude`, the
    sound's full scale is that many of the source's unit, and a case's motor curves and jets take part.
    """
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="thinair-"))
        if amplitude is not None:
            if not (isinstance(response, Mapping) and not isinstance(response, Result)
                    or isinstance(response, (str, os.PathLike)) and _is_device(response)):
                raise InputError("an amplitude needs a case or a saved model, not a finished response")
            simulation = stack.enter_context(Simulation(response, **options))
            response = simulation.ir()
        handle, rate = _open(response, receiver, options)

        def write(target: FilePath) -> None:
            files = encode(source), encode(target), byref(settings)
            if amplitude is None:
                call("auralize", handle.pointer, *files, monitor, byref(done))
            else:
                simulation._call("simulation_auralize", receiver and encode(receiver), amplitude, *files, byref(done))

        source = sound if isinstance(sound, (str, os.PathLike)) else Path(folder, "the sound")
        if isinstance(sound, Sound):
            sound.write(source)
        elif not isinstance(sound, (str, os.PathLike)):
            Sound(real_array(sound, "the sound", (1, 2)), signal_rate or rate or 0).write(source)
        done, settings = library.Auralization(), library.AuralizeOptions(gain_db, normalize)
        target = output or Path(folder, "the output")
        write(target)
        if Path(target).suffix.lower() not in ("", ".wav"):
            if done.frame_count * done.channel_count <= _MOST_READ_SAMPLES:
                return Sound.read(target)
            target = Path(folder, "the output")
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                write(target)
        samples = read_floats(target, done.channel_count)
    return Sound(samples, done.sample_rate_hz)
