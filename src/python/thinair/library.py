"""The C library's structs and functions, as thinair.h declares them."""
from __future__ import annotations

import ctypes
import os
from ctypes import POINTER, Structure, c_bool, c_char, c_char_p, c_double, c_int, c_size_t, c_void_p
from importlib import resources
from typing import Any

OK, FAILED, BAD_INPUT, NO_MEMORY, CANNOT_WRITE, CANCELLED = range(6)

doubles = POINTER(c_double)
strings = POINTER(c_char_p)
TextCallback = ctypes.CFUNCTYPE(None, c_void_p, c_char_p)
ProgressCallback = ctypes.CFUNCTYPE(c_bool, c_void_p, c_char_p, c_double)


class Failure(Structure):
    _fields_ = [("status", c_int), ("message", c_char * 1024), ("file", c_char_p), ("line", c_int)]


class Monitor(Structure):
    _fields_ = [("warning", TextCallback), ("note", TextCallback), ("progress", ProgressCallback), ("user", c_void_p)]


class CaseSource(Structure):
    _fields_ = [("size", c_size_t), ("path", c_char_p), ("text", c_char_p), ("change_count", c_int),
                ("changes", strings)]


class SimulationOptions(Structure):
    _fields_ = [("engine", c_int), ("thread_count", c_int), ("sample_rate_hz", c_double), ("duration_s", c_double),
                ("allow_shell", c_bool), ("basis_limit", c_int)]


class Fields(Structure):
    _fields_ = [("frequency_count", c_int), ("frequencies_hz", doubles), ("time_count", c_int), ("times_s", doubles)]


class IrOptions(Structure):
    _fields_ = [("physical", c_bool), ("check", c_bool), ("lossless", c_bool), ("refine", c_bool), ("fields", Fields)]


class SweepOptions(Structure):
    _fields_ = [("equation", c_int), ("fields", Fields)]


class RunOptions(Structure):
    _fields_ = [("signal", c_char_p), ("amplitude", c_double), ("fields", Fields)]


class PlayOptions(Structure):
    _fields_ = [("size", c_size_t), ("score_path", c_char_p), ("score_text", c_char_p), ("check", c_bool)]


class DistortionOptions(Structure):
    _fields_ = [("size", c_size_t), ("amplitude_count", c_int), ("amplitudes", c_void_p), ("frequency_count", c_int),
                ("frequencies_hz", c_void_p), ("check", c_bool)]


class VoiceOptions(Structure):
    _fields_ = [("size", c_size_t), ("receiver", c_char_p), ("sample_rate_hz", c_double), ("fingering_count", c_int),
                ("fingerings", strings)]


class WriteOptions(Structure):
    _fields_ = [("frd", c_bool), ("zma", c_bool), ("no_report", c_bool)]


class InspectOptions(Structure):
    _fields_ = [("json", c_bool), ("allow_shell", c_bool)]


class AuralizeOptions(Structure):
    _fields_ = [("gain_db", c_double), ("normalize", c_bool)]


class Auralization(Structure):
    _fields_ = [("sample_rate_hz", c_double), ("channel_count", c_int), ("frame_count", ctypes.c_longlong),
                ("gain_db", c_double), ("peak", c_double)]


class StudyOptions(Structure):
    _fields_ = [("size", c_size_t), ("vary_count", c_int), ("vary", strings), ("receiver", c_char_p),
                ("simulation", POINTER(SimulationOptions)), ("ir", POINTER(IrOptions)),
                ("write", POINTER(WriteOptions))]


class TuneOptions(Structure):
    _fields_ = [("size", c_size_t), ("vary_count", c_int), ("vary", strings),
                ("simulation", POINTER(SimulationOptions)), ("ir", POINTER(IrOptions)),
                ("write", POINTER(WriteOptions))]


class RawOutput(Structure):
    _fields_ = [("name", c_char_p), ("unit", c_char_p), ("frequency_count", c_size_t), ("frequencies_hz", doubles),
                ("spectrum", doubles), ("sample_count", c_size_t), ("samples", doubles), ("sample_rate_hz", c_double),
                ("scale", c_double), ("delay_samples", c_int)]


# A letter for each argument: a pointer, a string, an int, a size, a double or a bool. A final "!" is the ta_error of a
# function that returns a ta_status.
_KINDS = {"p": c_void_p, "s": c_char_p, "i": c_int, "z": c_size_t, "d": c_double, "b": c_bool, "!": c_void_p}
_FUNCTIONS: dict[str, tuple[str, Any]] = {
    "version": ("", c_char_p),
    "string_free": ("p", None),
    "runtime_create_alone": ("ipp!", c_int),
    "runtime_free": ("p", None),
    "simulation_create": ("ppppp!", c_int),
    "simulation_set_each_source": ("pb", None),
    "simulation_set_motion": ("pb", None),
    "simulation_set_sensitivity": ("pds", None),
    "simulation_ir": ("ppp!", c_int),
    "simulation_sweep": ("ppp!", c_int),
    "simulation_check": ("pp!", c_int),
    "simulation_run": ("ppp!", c_int),
    "simulation_run_samples": ("ppzdpp!", c_int),
    "simulation_play": ("ppp!", c_int),
    "simulation_distortion": ("ppp!", c_int),
    "simulation_auralize": ("psdsspp!", c_int),
    "simulation_save": ("ps!", c_int),
    "simulation_free": ("p", None),
    "result_output_count": ("p", c_int),
    "result_output": ("pi", RawOutput),
    "result_dense_output": ("pi", RawOutput),
    "result_polar": ("pippp", c_int),
    "result_describe": ("pbp!", c_int),
    "result_write": ("pspp!", c_int),
    "result_free": ("p", None),
    "inspect_case": ("pppp!", c_int),
    "response_read": ("spp!", c_int),
    "response_create": ("pzdip!", c_int),
    "response_channel_count": ("p", c_int),
    "response_channel": ("pi", RawOutput),
    "response_free": ("p", None),
    "auralize": ("pssppp!", c_int),
    "voice_create": ("ppp!", c_int),
    "voice_fingering_count": ("p", c_int),
    "voice_fingering_name": ("pi", c_char_p),
    "voice_usual_breath": ("pi", c_double),
    "voice_latency": ("p", c_size_t),
    "voice_set_breath": ("pd", None),
    "voice_set_fingering": ("pi", None),
    "voice_set_embouchure": ("pd", None),
    "voice_process": ("ppz", None),
    "voice_free": ("p", None),
    "study_run": ("pppspp!", c_int),
    "study_describe": ("pbp!", c_int),
    "study_free": ("p", None),
    "tuning_run": ("pppspp!", c_int),
    "tuning_describe": ("pbp!", c_int),
    "tuning_free": ("p", None),
}


def _load() -> ctypes.CDLL:
    """The library is one of the package's files, which an editable installation keeps in its build folder.
    THINAIR_LIBRARY names another."""
    own = resources.files("thinair").joinpath("libthinair.so")
    name = os.environ.get("THINAIR_LIBRARY") or (str(own) if own.is_file() else "libthinair.so.0")
    try:
        library = ctypes.CDLL(name)
    except OSError as error:
        raise ImportError(f"cannot load thinair's C library: {error}; install the package again, without -e, or set "
                          "THINAIR_LIBRARY to a build's src/libthinair.so") from None
    for function, (letters, result) in _FUNCTIONS.items():
        entry = getattr(library, "ta_" + function)
        entry.argtypes, entry.restype = [_KINDS[letter] for letter in letters], result
    return library


c = _load()


def decode(text: bytes | None) -> str:
    return (text or b"").decode(errors="replace")


def version() -> str:
    return decode(c.ta_version())
