"""Playing and distortion, through Python."""
import os
import tempfile
import unittest
from pathlib import Path

import numpy as np

import thinair

ROOT = Path(__file__).resolve().parents[2]
DRIVER = {
    "mesh": str(ROOT / "meshes" / "tube.geo"), "unit": "mm", "geometry": "axisymmetric", "losses": "none",
    "parameters": {"radius": 30, "step": 20}, "band": [10, 2000], "sample_rate": 8000,
    "boundaries": {"outlet": "anechoic", "inlet": {
        "type": "driver", "Re": 6, "Mmd": 0.015, "Rms": 1, "Bl": 7, "Kms": {"polynomial": [1100, -22, 33]}}},
    "receivers": {"end": {"surface": "outlet"}},
}


def setUpModule():
    folder = tempfile.TemporaryDirectory()
    unittest.addModuleCleanup(folder.cleanup)
    os.chdir(folder.name)


def amplitudes(samples, rate, hertz):
    window, times = np.blackman(len(samples)), np.arange(len(samples)) / rate
    return 2 * abs(np.exp(-2j * np.pi * np.outer(hertz, times)) @ (window * samples)) / window.sum()


class Playing(unittest.TestCase):
    def test_a_score_and_a_voice_play_the_same_notes(self):
        case = {"bore": str(ROOT / "meshes" / "whistle.ow"), "note": "low", "band": [100, 2800],
                "losses": "boundary-layer", "boundaries": {"inlet": "flue"}}
        result = thinair.play(case, [("low", 0.4), (None, 0.1), ("high", 0.4)])
        low, high = result.notes
        self.assertEqual((low.fingering, high.start_s), ("low", 0.5))
        self.assertGreater(high.pitch_hz, 1.3 * low.pitch_hz)
        result.write("played")
        self.assertEqual(thinair.Result.read("played").notes, result.notes)
        with thinair.Voice(case, ["low", "high"]) as voice:
            sound = [voice.process(19200, breath=voice.usual_breath[name], fingering=name) for name in voice.fingerings]
            self.assertRaises(thinair.InputError, voice.process, 1, fingering="middle")
        for block, note in zip(sound, result.notes):
            hertz = note.pitch_hz * np.linspace(0.9, 1.1, 201)
            self.assertAlmostEqual(np.argmax(amplitudes(block[-4800:], 48000, hertz)), 100, delta=1)
        # The fingers move under the breath, and the sound bends no more sharply than the notes themselves do.
        bends = abs(np.diff(np.concatenate(sound), 2))
        self.assertLess(bends[19000:20500].max(), bends[-4800:].max())

    def test_loud_audio_has_the_harmonics_of_a_steady_tone(self):
        harmonics = thinair.distortion(DRIVER, [0.01, 10], [30])["end"].distortion.harmonics
        for rate in (8000, 11025):
            tone = np.sin(2 * np.pi * 30 * np.arange(2 * rate) / rate) / 2
            plain = thinair.auralize(DRIVER, tone, signal_rate=rate).samples
            heard = thinair.auralize(DRIVER, np.c_[tone, tone / 1000], signal_rate=rate, amplitude=20).samples
            np.testing.assert_allclose(1000 * heard[:2 * rate, 1], plain[:2 * rate], atol=1e-3 * plain.max())
            loud, quiet = (amplitudes(heard[rate:2 * rate, k], rate, [30, 60, 90]) for k in (0, 1))
            np.testing.assert_allclose(loud / quiet[0], harmonics[1, :3] / harmonics[0, 0], rtol=0.01)


if __name__ == "__main__":
    unittest.main()
