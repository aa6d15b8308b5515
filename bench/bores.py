#!/usr/bin/python3
"""Times the input impedance of two instruments beside OpenWind, on one thread, and compares their first peaks.

    bench/bores.py [--build FOLDER] [--repeats N]

It needs THINAIR_CORPUS, and a Python that can import openwind; without them it says so and stops. thinair solves
the air in 3-D, or round the axis, with `boundary-layer`. OpenWind solves its 1-D model with its default settings. Both
have air at 20 degrees C and unflanged ends. Times are the processor's, for whole processes; OpenWind's is also given
without Python's start and imports.
"""
import argparse
import csv
import importlib
import importlib.util
import json
import math
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

from common import command_in, measure, parser_with_build, read_summary

INSTRUMENTS = {"trumpet": {"bore": "Geom_trumpet.txt"},
               "oboe": {"bore": "Oboe_instrument.txt", "holes": "Oboe_holes.txt"}}
FREQUENCIES_HZ = list(range(20, 3001))
PEAK_COUNT = 8


def solve_with_openwind(answer: Path, tables: list[str]) -> None:
    openwind = importlib.import_module("openwind")
    start = time.process_time()
    solved = openwind.ImpedanceComputation(FREQUENCIES_HZ, *tables, temperature=20)
    seconds = time.process_time() - start
    answer.write_text(json.dumps({"seconds": seconds, "sizes": [abs(z) for z in solved.impedance]}))


def peaks_hz(sizes: list[float]) -> list[float]:
    """The tops of parabolas through the levels round each peak. The frequencies are 1 Hz apart."""
    levels = [math.log(size) for size in sizes]
    return [hz + (left - right) / (2 * (left - 2 * top + right))
            for hz, left, top, right in zip(FREQUENCIES_HZ[1:], levels, levels[1:], levels[2:])
            if left < top >= right][:PEAK_COUNT]


def write_case(folder: Path, tables: dict[str, str]) -> Path:
    holes = Path(tables["holes"]).read_text().splitlines()[1:] if "holes" in tables else []
    ends = {line.split()[0]: "unflanged" for line in holes if line.strip() and not line.startswith("#")}
    (folder / "case.yaml").write_text(json.dumps({
        **tables, "band": [FREQUENCIES_HZ[0], FREQUENCIES_HZ[-1]], "losses": "boundary-layer",
        "frequencies": {"points": len(FREQUENCIES_HZ), "spacing": "linear"}, "air": {"temperature": 20},
        "boundaries": {"outlet": "unflanged", **ends}}))
    return folder / "case.yaml"


def compare(thinair: str, name: str, tables: dict[str, str], repeats: int, folder: Path) -> None:
    answer, out = folder / "openwind.json", folder / name
    ours = [thinair, "ir", str(write_case(folder, tables)), "--threads", "1", "--no-report", "-o", str(out)]
    theirs = [sys.executable, __file__, "--openwind", str(answer), *tables.values()]
    rounds = [(measure(ours).cpu_s, measure(theirs).cpu_s, json.loads(answer.read_text())["seconds"])
              for _ in range(repeats)]
    ours_s, theirs_s, solve_s = (statistics.median(times) for times in zip(*rounds))
    with (out / "impedance.csv").open() as file:
        sizes = [math.hypot(float(row["re"]), float(row["im"])) for row in csv.DictReader(file)]
    pairs = list(zip(peaks_hz(sizes), peaks_hz(json.loads(answer.read_text())["sizes"])))
    cents = max(abs(1200 * math.log2(own / other)) for own, other in pairs)
    seconds = read_summary(out)["seconds"]
    print(f"{name}: {ours_s:.2f} s, {seconds['mesh'] / sum(seconds.values()):.0%} of it to mesh, against OpenWind's "
          f"{theirs_s:.2f} s, or {solve_s:.2f} s without its start; {len(pairs)} peaks lie within {cents:.1f} cents")


def main() -> None:
    parser = parser_with_build(__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--openwind", nargs="+", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.openwind:
        solve_with_openwind(Path(arguments.openwind[0]), arguments.openwind[1:])
        return
    corpus = os.environ.get("THINAIR_CORPUS")
    if not corpus or not importlib.util.find_spec("openwind"):
        print("skipped: this needs THINAIR_CORPUS and the Python package openwind")
        return
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    with tempfile.TemporaryDirectory() as folder:
        for name, files in INSTRUMENTS.items():
            tables = {key: str(Path(corpus, "bores", file).resolve()) for key, file in files.items()}
            compare(command_in(arguments.build), name, tables, arguments.repeats, Path(folder))


if __name__ == "__main__":
    main()
