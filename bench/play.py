#!/usr/bin/env python3
"""Times a reed on pipes with ever more resonances, against real time on one core. Fails below ten times that.

    bench/play.py [--build FOLDER]
"""
import subprocess
import tempfile
from pathlib import Path

from common import parser_with_build

TOP_HZ, SPEED_M_PER_S, LEAST_RATIO = 8000, 343.2, 10


def main() -> None:
    parser = parser_with_build(__doc__)
    voice = parser.parse_args().build / "bench" / "bench-voice"
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder, "case.yaml")
        case.write_text(f"bore: bore.txt\nband: [20, {TOP_HZ}]\nboundaries: {{inlet: reed}}\n")
        for length_m in (0.15, 0.5, 2, 6):
            Path(folder, "bore.txt").write_text(f"0 0.0075\n{length_m} 0.0075\n")
            ratios.append(float(subprocess.run([voice, case], check=True, capture_output=True, text=True).stdout))
            resonances = 2 * length_m * TOP_HZ / SPEED_M_PER_S
            print(f"{length_m:5} m, {resonances:4.0f} resonances: {ratios[-1]:4.0f} times real time")
    if min(ratios) < LEAST_RATIO:
        raise SystemExit(f"slower than {LEAST_RATIO} times real time")


if __name__ == "__main__":
    main()
