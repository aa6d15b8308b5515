"""From Python's paths, dicts and keywords to the library's arguments."""
from __future__ import annotations

import ctypes
import json
import os
from collections.abc import Mapping, Sequence
from typing import Any, Union

from . import library
from .calls import InputError, is_forked

FilePath = Union[str, "os.PathLike[str]"]
Case = Union[FilePath, Mapping[Any, Any]]


def plain(value: Any) -> Any:
    """The value in JSON's types. An entry of None is left out."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, (list, tuple, range)):
        return [plain(item) for item in value]
    if value is None or isinstance(value, (str, int, float)):
        return value
    raise InputError(f"a case cannot hold a {type(value).__name__}; give a number, a string, a list or a dict")


def as_yaml(value: Any) -> str:
    return json.dumps(plain(value), ensure_ascii=False)


def encode(text: FilePath) -> bytes:
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise InputError(f"{text!r} holds a NUL; remove it")
    return encoded


def string_array(texts: Sequence[str]) -> Any:
    return (ctypes.c_char_p * len(texts))(*map(encode, texts))


def source_of(case: Case, changes: Mapping[str, Any] | None) -> Any:
    lines = [f"{key}={as_yaml(value)}" for key, value in (changes or {}).items()]
    source = library.CaseSource(size=ctypes.sizeof(library.CaseSource), change_count=len(lines),
                                changes=string_array(lines))
    if isinstance(case, Mapping):
        source.path, source.text = b"<dict>", encode(as_yaml(case))
    else:
        source.path = encode(case)
    return ctypes.byref(source)


def choice(name: str, value: str, words: Sequence[str]) -> int:
    if value not in words:
        raise InputError(f"{name} cannot be {value!r}; use one of: {', '.join(words)}")
    return words.index(value)


def simulation_options(engine: str = "auto", threads: int | None = None, sample_rate: float | None = None,
                       duration: float | None = None, allow_shell: bool = False) -> library.SimulationOptions:
    if threads is not None and not 1 <= threads <= 256:
        raise InputError(f"threads is {threads}; use 1 to 256")
    if is_forked():
        threads = 1
    return library.SimulationOptions(choice("engine", engine, ("auto", "reduced", "full")), threads or 0,
                                     sample_rate or 0, duration or 0, allow_shell)


def write_options(formats: Sequence[str], report: bool) -> library.WriteOptions:
    chosen = {choice("a format", name, ("frd", "zma")) for name in ([formats] if isinstance(formats, str) else formats)}
    return library.WriteOptions(0 in chosen, 1 in chosen, not report)
