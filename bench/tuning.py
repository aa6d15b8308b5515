#!/usr/bin/env python3
"""Tunes a whistle, a horn and the compression driver on one thread, and gives each time in that device's plain runs.

    bench/tuning.py [--build FOLDER] [--keep FOLDER] [whistle] [horn] [driver]
"""
import json
import tempfile
from pathlib import Path
from typing import Any

from common import ROOT, command_in, measure, median_cost, parser_with_build

HOLES = {"h1": "100..128", "h2": "130..149", "h3": "150..172", "h4": "174..194", "h5": "196..214", "h6": "216..245"}
MOST_STUDIES, MOST_RUNS = 6, 30


def tune(thinair: str, case: Path, bounds: dict[str, str], plain: list[str], out: Path) -> tuple[dict[str, Any], float]:
    """The object of tune.json, and the processor's time over that of the plain job."""
    shared = [str(case), "--threads", "1"]
    runs = [measure([thinair, *plain, *shared, "-o", str(out / f"plain-{i}")]) for i in range(3)]
    varied = [f"--vary={key}={values}" for key, values in bounds.items()]
    cost = measure([thinair, "tune", *shared, *varied, "-o", str(out / "tuned")])
    return json.loads((out / "tuned" / "tune.json").read_text()), cost.cpu_s / median_cost(runs).cpu_s


def whistle(thinair: str, out: Path) -> bool:
    bounds = {f"holes.{hole}.position": values for hole, values in HOLES.items()}
    notes = ["study", "--vary", "note=E5,F#5,G5,A5,B5,C#6"]
    found, studies = tune(thinair, ROOT / "examples" / "scale.yaml", bounds, notes, out)
    before, after = (max(abs(goal[when]) for goal in found["goals"]) for when in ("before", "after"))
    print(f"whistle: the worst note goes from {before:.1f} to {after:.2f} cents in {found['designs']} designs, "
          f"and in the time of {studies:.1f} studies of its notes")
    return bool(after <= 1) and studies <= MOST_STUDIES


def horn(thinair: str, out: Path) -> bool:
    bounds = {f"parameters.r{i}": f"{10 + 5 * i}..{30 + 15 * i}" for i in range(1, 11)}
    found, runs = tune(thinair, ROOT / "examples" / "free-horn.yaml", bounds, ["ir"], out)
    goal, = found["goals"]
    print(f"horn: the reflection goes from {goal['before']:.3f} to {goal['after']:.3f} in {found['designs']} designs, "
          f"and in the time of {runs:.1f} runs")
    return bool(goal["after"] <= goal["before"] / 2) and runs <= MOST_RUNS


def driver(thinair: str, out: Path) -> bool:
    case = out / "driver.yaml"
    case.write_text(f"mesh: {json.dumps(str(ROOT / 'meshes' / 'driver.geo'))}\nunit: mm\nsector: 18\n"
                    "band: [20, 10000]\nparameters: {coarsen: 2}\n"
                    "boundaries: {membrane: piston, outlet: anechoic, lossless: lossless}\n"
                    "receivers: {outlet: {surface: outlet}}\ngoals: [{flat: [500, 10000]}]\n")
    # The slits keep their area, and so the compression ratio.
    bounds = {"parameters.reach": "25..42", "parameters.plug": "15..35"}
    found, runs = tune(thinair, case, bounds, ["ir"], out)
    goal, = found["goals"]
    print(f"driver: the ripple goes from {goal['before']:.2f} to {goal['after']:.2f} dB in {found['designs']} designs, "
          f"and in the time of {runs:.1f} runs, with {found['values']}")
    return bool(goal["after"] < goal["before"])


def main() -> None:
    jobs = {job.__name__: job for job in (whistle, horn, driver)}
    parser = parser_with_build(__doc__)
    parser.add_argument("--keep", type=Path, help="a new folder for the results")
    parser.add_argument("names", nargs="*", default=list(jobs))
    options = parser.parse_args()
    if unknown := set(options.names) - set(jobs):
        parser.error(f"no device {unknown.pop()}")
    missed = []
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.names:
            out = Path(options.keep or scratch, name)
            out.mkdir(parents=True)
            if not jobs[name](command_in(options.build), out):
                missed.append(name)
    if missed:
        raise SystemExit(f"short of its aim: {', '.join(missed)}")


if __name__ == "__main__":
    main()
