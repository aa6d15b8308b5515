"""Samples with their rate: from and to audio files, and in a notebook."""
from __future__ import annotations

import base64
import io
import struct
import wave
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .calls import Handle, InputError, call, monitor
from .cases import FilePath, encode
from .library import c

Reals = NDArray[np.float64]
_PLAYED_SECONDS = 60


def copy_of(pointer: Any, count: int) -> Reals:
    return np.array(np.ctypeslib.as_array(pointer, (count,))) if count else np.zeros(0)


def real_array(values: ArrayLike, what: str, dimensions: tuple[int, ...]) -> Reals:
    """Integers of up to 32 bits are samples as an audio file has them, and get a full scale of 1."""
    array = np.asarray(values)
    if array.dtype.kind not in "biuf" or array.ndim not in dimensions:
        shapes = "one dimension" + (", or a column for each channel" if 2 in dimensions else "")
        raise InputError(f"{what} is {array.dtype} of shape {array.shape}; give real numbers in {shapes}")
    if array.dtype.kind in "iu" and array.itemsize <= 4:
        array = array / 2.0 ** (8 * array.itemsize - 1) - (array.dtype.kind == "u")
    return np.ascontiguousarray(array, dtype=np.float64)


def read_floats(path: FilePath, channel_count: int) -> Reals:
    """The samples of a WAV or RF64 file of 32-bit floats that the library has written, of any length."""
    with open(path, "rb") as file:
        file.seek(12)
        while (chunk := struct.unpack("<4sI", file.read(8)))[0] != b"data":
            file.seek(chunk[1] + chunk[1] % 2, io.SEEK_CUR)
        samples = np.fromfile(file, "<f4", -1 if chunk[1] == 2**32 - 1 else chunk[1] // 4).astype(np.float64)
    return samples.reshape(-1, channel_count) if channel_count > 1 else samples


@dataclass(frozen=True, eq=False)
class Sound:
    """Samples, with a column for each channel if there are several. Full scale is 1."""

    samples: Reals
    sample_rate: float

    @classmethod
    def read(cls, path: FilePath) -> Sound:
        """Reads any audio file that the command reads."""
        file = Handle("response")
        call("response_read", encode(path), monitor, file.out)
        raws = [c.ta_response_channel(file.pointer, k) for k in range(c.ta_response_channel_count(file.pointer))]
        columns = [copy_of(raw.samples, raw.sample_count) for raw in raws]
        return cls(np.stack(columns, axis=1) if len(columns) > 1 else columns[0], raws[0].sample_rate_hz)

    def _frames(self) -> Reals:
        samples = real_array(self.samples, "the sound", (1, 2))
        return samples if samples.ndim == 2 else samples[:, np.newaxis]

    def write(self, path: FilePath) -> None:
        """Writes a WAV file of 64-bit floats."""
        frames, rate = self._frames(), self.sample_rate
        channels = frames.shape[1]
        if not (1 <= channels <= 64 and frames.nbytes < 2**32 - 64 and 1 <= rate <= 1e6 and rate == int(rate)):
            raise InputError(f"a WAV file cannot hold samples of shape {frames.shape} at {rate} Hz; give a row for "
                             "each frame, and a whole number of hertz")
        layout = struct.pack("<HHIIHH", 3, channels, int(rate), 8 * channels * int(rate), 8 * channels, 64)
        with open(path, "wb") as file:
            file.write(struct.pack("<4sI8sI", b"RIFF", 36 + frames.nbytes, b"WAVEfmt ", len(layout)) + layout)
            file.write(struct.pack("<4sI", b"data", frames.nbytes) + frames.astype("<f8").tobytes())

    def _repr_html_(self) -> str:
        """A player, with the peak at half of full scale."""
        frames = self._frames()[:int(_PLAYED_SECONDS * self.sample_rate)]
        data = io.BytesIO()
        with wave.open(data, "wb") as file:
            file.setparams((frames.shape[1], 2, int(self.sample_rate), 0, "NONE", ""))
            file.writeframes(np.round(frames * (16384 / (np.abs(frames).max(initial=0) or 1))).astype("<i2").tobytes())
        return f'<audio controls src="data:audio/wav;base64,{base64.b64encode(data.getvalue()).decode()}"></audio>'
