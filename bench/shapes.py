#!/usr/bin/env python3
"""Solves each maker's part in a folder in open air, on one thread, and prints a table of times and sizes.

    bench/shapes.py BUILD FOLDER [PATTERN]

The part's largest face is a piston, and the band reaches to where the part is a wavelength long. The time is that of
`info` and `ir` together, in CPU seconds.
"""
import json
import math
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from common import command_in

METRES = {"m": 1, "cm": 0.01, "mm": 0.001, "um": 1e-6, "in": 0.0254}
ENDINGS = {".stl", ".3mf", ".obj", ".ply", ".step", ".stp"}


def cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def ask(*words: str | Path) -> dict[str, Any]:
    done = subprocess.run([*words, "--json", "--threads", "1"], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr.strip().rpartition("error: ")[2])
    answer: dict[str, Any] = json.loads(done.stdout)
    return answer


def solve(command: str, part: Path, folder: Path) -> str:
    """The part's row of the table."""
    started_s = cpu_s()
    about = ask(command, "info", part)
    unit = about.get("unit", "mm")
    length_m = METRES[unit] * math.dist(about["box"][:3], about["box"][3:])
    top_hz = min(8000, max(200, round(343 / length_m)))
    largest = max(about["faces"], key=lambda face: float(face["area"]))["number"]
    case = folder / "case.yaml"
    case.write_text(json.dumps({
        "mesh": str(part), "unit": unit, "fill": "outside", "band": [top_hz // 10, top_hz], "losses": "boundary-layer",
        "duration": 0.05, "boundaries": {"source": {"type": "piston", "faces": [largest]}},
        "receivers": {"p": {"surface": "source"}}}))
    summary = ask(command, "ir", case, "-o", folder / "out", "--no-report")
    return (f"| {part.name} | {1e3 * length_m:.0f} | {len(about['faces'])} | {len(about['openings'])} | "
            f"{summary['unknowns']:,} | {1e3 * summary['shape']['deviation_m']:.2g} | {cpu_s() - started_s:.1f} |")


def main() -> int:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    found = Path(sys.argv[2]).resolve().glob(sys.argv[3] if sys.argv[3:] else "*")
    parts, solved = sorted(part for part in found if part.suffix.lower() in ENDINGS), 0
    print("| part | diagonal, mm | faces | openings | unknowns | walls moved, mm | s |\n|---|--:|--:|--:|--:|--:|--:|")
    for part in parts:
        with tempfile.TemporaryDirectory() as folder:
            try:
                print(solve(command_in(Path(sys.argv[1])), part, Path(folder)), flush=True)
                solved += 1
            except RuntimeError as fault:
                print(f"| {part.name} | failed: {fault} |", flush=True)
    print(f"\n{solved} of {len(parts)} solved")
    return int(solved < len(parts))


if __name__ == "__main__":
    sys.exit(main())
