#!/usr/bin/env python3
"""Solves seeded random devices on one thread, and compares each with a sweep of the model and with its forecast.

    bench/random_devices.py [--command THINAIR] [--keep FOLDER] [--seconds LIMIT] [SEED...]

The seeds default to 0..199. It fails if a device does not finish, misses its tolerance, or differs from the sweep by
over twice its error estimate. A difference counts as the estimate does: against the value itself, or 1 % of the peaks
nearby, or a millionth of the pressure on the source. Times are processor seconds, and never make it fail.
"""
import argparse
import csv
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from common import ROOT, command_in, read_summary
from devices import write_device

Spectrum = dict[float, complex]


class Outcome(NamedTuple):
    is_right: bool
    cpu_s: float
    over_forecast: float


def run(words: list[str | Path], limit_s: float) -> float:
    """The processor seconds of a command."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([*words, "--threads", "1", "--no-report"], check=True, capture_output=True, text=True,
                   timeout=limit_s)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def read_spectrum(path: Path) -> Spectrum:
    with path.open() as file:
        return {float(row["frequency_hz"]): complex(float(row["re"]), float(row["im"])) for row in csv.DictReader(file)}


def largest_difference(stepped: Path, swept: Path) -> float:
    source, largest = read_spectrum(swept / "near.csv"), 0.0
    for name in ("near.csv", "far.csv"):
        ours, exact = read_spectrum(stepped / name), read_spectrum(swept / name)
        for hz, value in exact.items():
            nearby = max(abs(peak) * max(min(hz / at, at / hz) ** 3, 1e-4) for at, peak in exact.items())
            largest = max(largest, abs(ours[hz] - value) / max(abs(value), 0.01 * nearby, 1e-6 * abs(source[hz])))
    return largest


def try_device(command: str, seed: int, folder: Path, limit_s: float) -> Outcome:
    case, words = write_device(seed, folder)
    stepped, swept = folder / f"{seed}-ir", folder / f"{seed}-sweep"
    try:
        cpu_s = run([command, "ir", case, "-o", stepped], limit_s)
        if not (swept / "summary.json").exists():
            run([command, "sweep", case, "--equation", "model", "-o", swept], limit_s)
    except subprocess.SubprocessError as fault:
        cause = fault.stderr.strip().rpartition("\n")[2] if isinstance(fault, subprocess.CalledProcessError) else fault
        print(f"{seed:4} FAILED: {words}: {cause}", flush=True)
        return Outcome(False, limit_s, float("inf"))
    summary = read_summary(stepped)
    difference, estimate = largest_difference(stepped, swept), summary["error_estimate"]
    is_right = difference <= 2 * estimate and estimate <= summary["tolerance"]
    print(f"{seed:4} {summary['unknowns']:6} {summary['slices']:6} {summary['basis_vectors']:7} {summary['steps']:7} "
          f"{summary['tolerance']:9.0e} {estimate:8.1e} {difference:10.1e} {cpu_s:6.1f} {summary['forecast_s']:8.1f}  "
          f"{'' if is_right else 'WRONG: '}{words}", flush=True)
    return Outcome(is_right, cpu_s, cpu_s / summary["forecast_s"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--command", default=command_in(ROOT / "build"))
    parser.add_argument("--keep", type=Path, help="a folder for the results; sweeps that it has are used again")
    parser.add_argument("--seconds", type=float, default=300, help="the most that one job may take")
    parser.add_argument("seeds", type=int, nargs="*", default=range(200))
    arguments = parser.parse_args()
    print("seed  nodes slices vectors   steps tolerance estimate difference      s forecast")
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        outcomes = [try_device(arguments.command, seed, folder, arguments.seconds) for seed in arguments.seeds]
    right, times_s = sum(outcome.is_right for outcome in outcomes), sorted(outcome.cpu_s for outcome in outcomes)
    foreseen = sum(1 / 3 <= outcome.over_forecast <= 3 for outcome in outcomes)
    print(f"{right} of {len(outcomes)} are right, and {foreseen} took within a factor of 3 of their forecast; "
          f"the median is {times_s[len(times_s) // 2]:.1f} s, and the longest {times_s[-1]:.1f} s")
    return int(right < len(outcomes))


if __name__ == "__main__":
    sys.exit(main())
