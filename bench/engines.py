#!/usr/bin/env python3
"""Compares the full engine, or either one on more processes, with the reduced engine on one, on every example.

    bench/engines.py [--build FOLDER] [--engine full|reduced] [--processes N] [NAME...]

Differences are over the larger of the value and 1 % of the peak. Without names, it leaves out the examples
that the full engine would take many minutes for.
"""
import csv
import tempfile
from pathlib import Path

from common import ROOT, command_in, measure, parser_with_build, read_summary

SLOW = "compression-driver", "brass", "whistle", "ear-canal"


def spectrum(path: Path) -> list[complex]:
    with path.open() as file:
        return [complex(float(row["re"]), float(row["im"])) for row in csv.DictReader(file)]


def difference(folder: Path, reference: Path) -> float:
    largest = 0.0
    for receiver in read_summary(reference)["receivers"]:
        ours, theirs = spectrum(folder / f"{receiver}.csv"), spectrum(reference / f"{receiver}.csv")
        floor = 0.01 * max(abs(value) for value in theirs)
        largest = max(largest, *(abs(a - b) / max(abs(b), floor) for a, b in zip(ours, theirs)))
    return largest


def main() -> None:
    parser = parser_with_build(__doc__)
    parser.add_argument("--engine", choices=["full", "reduced"], default="full")
    parser.add_argument("--processes", type=int, default=1)
    parser.add_argument("names", nargs="*")
    arguments = parser.parse_args()
    cases = [case for case in sorted((ROOT / "examples").glob("*.yaml"))
             if (case.stem in arguments.names if arguments.names else not case.stem.startswith(SLOW))]
    for case in cases:
        with tempfile.TemporaryDirectory() as name:
            first, other = Path(name) / "first", Path(name) / "other"
            command = [command_in(arguments.build), "ir", str(case), "--threads", "1", "--engine"]
            measure([*command, "reduced", "-o", str(first)])
            launcher = ["mpirun", "--oversubscribe", "-n", str(arguments.processes)] if arguments.processes > 1 else []
            cost = measure([*launcher, *command, arguments.engine, "-o", str(other)])
            print(f"{case.stem:28} {100 * difference(other, first):9.4f} % {cost.cpu_s:7.1f} s of CPU", flush=True)


if __name__ == "__main__":
    main()
