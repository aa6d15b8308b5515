"""Recovers the resistance of an earphone's cloth from its response.

    python3 examples/fit_cloth.py [MEASURED.frd]

Without a file, the measurement is made up: a cloth of 83 rayl, with noise and an unknown gain.
"""
import sys
import tempfile
from pathlib import Path

import numpy as np

import thinair

CASE = Path(__file__).resolve().with_name("earphone.yaml")
KEY = "boundaries.cloth.resistance"
BAND_HZ = (300, 8000)
MADE_UP_RAYL = 83


def make_up_measurement(path: Path) -> Path:
    frequencies_hz = np.geomspace(*BAND_HZ, 80).round()
    result = thinair.ir(CASE, changes={KEY: MADE_UP_RAYL, "band": BAND_HZ, "frequencies": frequencies_hz})
    levels_db = 20 * np.log10(np.abs(result["microphone"].spectrum)) + np.random.default_rng(1).normal(97, 0.1, 80)
    np.savetxt(path, np.column_stack([frequencies_hz, levels_db]))
    return path


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        is_made_up = len(sys.argv) < 2
        measured = make_up_measurement(Path(folder, "made-up.frd")) if is_made_up else Path(sys.argv[1]).resolve()
        goal = {"receiver": "microphone", "match": measured, "free_gain": True}
        tuning = thinair.tune(CASE, {KEY: (10, 1000)}, goals=[goal], changes={"band": BAND_HZ})
    print(tuning)
    return 0 if not is_made_up or abs(tuning.values[KEY] / MADE_UP_RAYL - 1) < 0.02 else 1


if __name__ == "__main__":
    sys.exit(main())
