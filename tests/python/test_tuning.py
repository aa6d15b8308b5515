"""Tuning, through Python."""
import unittest
from pathlib import Path

import numpy as np
from scipy.optimize import brentq
from scipy.special import j1

import thinair

ROOT = Path(__file__).resolve().parents[2]
TUBE = {"mesh": ROOT / "meshes" / "tube.geo", "unit": "mm", "geometry": "axisymmetric"}


class Tuning(unittest.TestCase):
    def test_a_beam_gets_the_width_of_a_pistons(self):
        case = {**TUBE, "losses": "none", "band": [2900, 3100], "parameters": {"radius": 52, "length": 2, "across": 8},
                "boundaries": {"inlet": "piston", "outlet": "flanged"},
                "receivers": {"around": {"polar": {"distance": 20000}}}}
        tuning = thinair.tune(case, {"parameters.radius": (30, 90)}, goals=[{"beamwidth": 120}])
        half_level = brentq(lambda x: 2 * j1(x) / x - 10 ** (-6 / 20), 1, 3)
        radius_mm = half_level / np.sin(np.radians(60)) * 343.2e3 / (2 * np.pi * 3000)
        self.assertAlmostEqual(tuning.values["parameters.radius"] / radius_mm, 1, delta=0.02)
        self.assertTrue(tuning.goals[0].met)

    def test_a_reed_is_tuned_by_the_pitch_that_it_plays(self):
        case = {**TUBE, "losses": "boundary-layer", "band": [50, 2500], "receivers": {"inside": {"surface": "inlet"}},
                "parameters": {"radius": 7.3, "length": 400, "step": 15, "across": 1},
                "boundaries": {"inlet": "reed", "outlet": "unflanged"}}
        tuning = thinair.tune(case, {"parameters.length": (300, 450)}, goals=[{"played": True, "pitch": "A3"}])
        note, = thinair.play(case, changes=tuning.values).notes
        self.assertLess(tuning.goals[0].before, -50)
        self.assertAlmostEqual(1200 * np.log2(note.pitch_hz / 220), 0, delta=1)

    def test_bounds_come_in_pairs(self):
        with self.assertRaisesRegex(thinair.InputError, "3 bounds"):
            thinair.tune(TUBE, {"parameters.length": (1, 2, 3)})


if __name__ == "__main__":
    unittest.main()
