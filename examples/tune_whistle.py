"""Moves the whistle's three holes until its four notes are in tune.

    python3 examples/tune_whistle.py
"""
import sys
from pathlib import Path

import thinair

WHISTLE = Path(__file__).resolve().parent.parent / "meshes" / "whistle.ow"
SEMITONES = {"second": 2, "third": 4, "high": 7}  # Above the low note: do, re, mi, sol.
BOUNDS_MM = {"holes.upper.position": (60, 120), "holes.middle.position": (127, 150), "holes.lower.position": (157, 190)}


def main() -> int:
    case = {"bore": WHISTLE, "note": "low", "band": [600, 1700], "losses": "boundary-layer", "air": {"temperature": 25}}
    # A whistle plays near the first dip of its input impedance.
    low_hz, = thinair.study(case, {"note": ["low"]}).column("dip1_hz")
    goals = [{"receiver": "impedance", "dip": 1, "hz": low_hz * 2 ** (semitones / 12), "with": {"note": note}}
             for note, semitones in SEMITONES.items()]
    tuning = thinair.tune(case, BOUNDS_MM, goals=goals)
    print(tuning)
    return 0 if all(goal.met for goal in tuning.goals) else 1


if __name__ == "__main__":
    sys.exit(main())
