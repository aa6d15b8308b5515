"""Plots, for which Matplotlib is imported when the first is drawn."""
from __future__ import annotations

import importlib
from typing import Any

import numpy as np
from numpy.typing import NDArray


def _literal(text: str) -> str:
    """Matplotlib would take a dollar sign for mathematics, and hide a label that starts with an underscore."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def panels(count: int, title: str = "") -> tuple[Any, list[Any]]:
    pyplot = importlib.import_module("matplotlib.pyplot")
    figure, grid = pyplot.subplots(count, sharex=True, squeeze=False, figsize=(8, 1.5 + 2.7 * count),
                                   layout="constrained")
    grid[0, 0].set_title(_literal(title))
    return figure, list(grid[:, 0])


def _draw(axes: Any, x: NDArray[Any], y: NDArray[Any], style: dict[str, Any], **settings: str) -> Any:
    axes = axes or panels(1)[1][0]
    axes.plot(x, y, **{"marker": "." if len(x) < 25 else "", **style, "label": _literal(str(style["label"]))})
    axes.set(**settings)
    axes.grid(True, which="both", alpha=0.3)
    axes.legend(ncol=1 + len(axes.lines) // 9, fontsize="small")
    return axes


def level(axes: Any, frequencies: NDArray[Any], spectrum: NDArray[Any], unit: str, style: dict[str, Any]) -> Any:
    with np.errstate(divide="ignore"):
        levels = 20 * np.log10(np.abs(spectrum))
    reference = "" if unit in ("", "1") else f" re 1 {unit}"
    return _draw(axes, frequencies, levels, style, xscale="log", xlabel="Frequency (Hz)",
                 ylabel=f"Level (dB{reference})")


def wave(axes: Any, times: NDArray[Any], samples: NDArray[Any], unit: str, style: dict[str, Any]) -> Any:
    return _draw(axes, 1e3 * times, samples, style, xlabel="Time (ms)", ylabel=unit)


def thd(axes: Any, amplitudes: NDArray[Any], frequencies: NDArray[Any], shares: NDArray[Any],
        style: dict[str, Any]) -> Any:
    for amplitude in np.unique(amplitudes):
        own = amplitudes == amplitude
        axes = _draw(axes, frequencies[own], 100 * shares[own], {**style, "label": f"{style['label']}, {amplitude:g}"},
                     xscale="log", xlabel="Frequency (Hz)", ylabel="THD (%)")
    return axes
