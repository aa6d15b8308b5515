"""The package among other tools: integer samples, long sounds, forked workers and MPI."""
import multiprocessing
import os
import subprocess
import sys
import unittest
from pathlib import Path

import numpy as np

import thinair

TUBE = {"mesh": str(Path(__file__).resolve().parents[2] / "meshes" / "tube.geo"), "unit": "mm", "band": [200, 4000],
        "geometry": "axisymmetric", "parameters": {"radius": 10, "step": 5}, "losses": "boundary-layer",
        "boundaries": {"inlet": "piston", "outlet": "anechoic"}, "receivers": {"end": {"surface": "outlet"}}}


def level(_=None):
    return abs(thinair.ir(TUBE, threads=2)["end"].spectrum[0])


class Hosts(unittest.TestCase):
    def test_integer_samples_have_a_full_scale_of_one(self):
        wave = 0.5 * np.hanning(480) * np.sin(0.2 * np.arange(480))
        with thinair.Simulation(TUBE) as device:
            for samples in ((wave * 2**15).astype(np.int16), (wave * 2**31).astype(np.int32),
                            np.round(wave * 128 + 128).astype(np.uint8),
                            thinair.Sound(np.stack([wave * 2**15] * 2, axis=1).astype(np.int16), 48000)):
                self.assertAlmostEqual(np.abs(device.run(samples)["end"].samples).max() / 413.2, 0.5, delta=0.015)

    def test_a_sound_may_be_longer_than_a_response_may(self):
        sound = np.zeros((2**22 + 10, 8), np.float32)
        sound[-1] = 1
        played = thinair.auralize(thinair.Sound(np.array([0.5]), 48000), sound)
        np.testing.assert_allclose(played.samples[len(sound) - 1], 0.5, rtol=1e-5)

    def test_a_forked_worker_solves_after_a_threaded_solve(self):
        own = level()
        with multiprocessing.get_context("fork").Pool(1) as workers:
            self.assertAlmostEqual(workers.apply_async(level).get(60) / own, 1, 6)

    def test_a_process_under_mpi_may_have_no_case(self):
        program = f"import os, thinair; os.environ['OMPI_COMM_WORLD_RANK'] == '0' and thinair.ir({TUBE!r})"
        allowed = {**os.environ, "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
        line = ["mpirun", "--oversubscribe", "--mca", "mpi_yield_when_idle", "1", "-n", "2", sys.executable, "-c"]
        done = subprocess.run([*line, program], env=allowed, capture_output=True, text=True, timeout=60)
        self.assertEqual(done.returncode, 0, done.stderr)


if __name__ == "__main__":
    unittest.main(verbosity=2)
