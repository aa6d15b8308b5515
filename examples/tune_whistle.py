"""Moves the whistle's three holes until its four notes are in tune.

    python3 examples/tune_whistle.py
"""
import re
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares  # type: ignore[import]

import thinair

Reals = NDArray[np.float64]

WHISTLE = Path(__file__).resolve().parent.parent / "meshes" / "whistle.ow"
SEMITONES = np.array([2, 4, 7])  # Above the low note: do, re, mi, sol.
START_MM = np.array([110.0, 135.0, 160.0])


def pitches_hz(positions_mm: Reals, folder: str) -> Reals:
    """The first dip of the input impedance for each fingering, near which a whistle plays."""
    tables = WHISTLE.read_text()
    for label, position_mm in zip(("upper", "middle", "lower"), positions_mm):
        tables = re.sub(rf"{label} +\d+", f"{label} {position_mm:.3f}", tables)
    bore = Path(folder, "whistle.ow")
    bore.write_text(tables)
    case = {"bore": bore, "band": [600, 1700], "losses": "boundary-layer", "air": {"temperature": 25}}
    return np.asarray(thinair.study(case, {"note": "all"}).column("dip1_hz"))


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        def cents_off(positions_mm: Reals) -> Reals:
            low, *others = pitches_hz(positions_mm, folder)
            cents: Reals = 1200 * np.log2(np.array(others) / low) - 100 * SEMITONES
            print("holes at", positions_mm.round(1), "mm: off by", cents.round(1), "cents")
            return cents

        # Each note is mostly set by its highest open hole, and its pitch goes about as one over that hole's position.
        # This rule stands in for the derivatives, which would take three more studies at each step.
        def slopes(positions_mm: Reals) -> Reals:
            return np.fliplr(np.diag(-1200 / np.log(2) / (positions_mm[::-1] + 25)))

        best = least_squares(cents_off, START_MM, slopes, x_scale=20, bounds=([60, 120, 155], [125, 155, 190]),
                             xtol=1e-3, max_nfev=8)
    print("in tune within", np.abs(best.fun).max().round(1), "cents")
    return 0 if np.abs(best.fun).max() < 3 else 1


if __name__ == "__main__":
    sys.exit(main())
