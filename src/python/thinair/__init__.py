"""Impulse responses of small acoustic devices, from their meshes. A thin layer over the C library.

    result = thinair.ir("case.yaml")
    result.frequencies, result["outlet"].spectrum
"""
from .audio import auralize
from .calls import Error, InputError, ThinairWarning
from .library import version as _version
from .playing import Voice, distortion, play
from .result import Distortion, Note, Output, Polar, Resonance, Result
from .simulation import Simulation, check, info, ir, run, sweep
from .sound import Sound
from .studies import Study, Variant, study
from .tuning import Goal, Tuning, tune

__version__ = _version()
__all__ = [
    "Distortion", "Error", "Goal", "InputError", "Note", "Output", "Polar", "Resonance", "Result", "Simulation",
    "Sound", "Study", "ThinairWarning", "Tuning", "Variant", "Voice", "auralize", "check", "distortion", "info", "ir",
    "play", "run", "study", "sweep", "tune",
]
