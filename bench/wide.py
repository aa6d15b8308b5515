#!/usr/bin/env python3
"""Times devices with hundreds of resonances, and counts them in FEniCSx's solves on the fine driver.

    bench/wide.py [--build FOLDER] [--only WORDS]

The trumpet and the oboe need THINAIR_CORPUS. Leave the machine idle meanwhile.
"""
import json
import os
import tempfile
from pathlib import Path

from common import ROOT, command_in, driver_case, measure, mesh_driver, parser_with_build, peer_solve_s, read_summary

Case = dict[str, object]


def driven(mesh: str, source: str, end: str) -> Case:
    return {"mesh": str(ROOT / mesh), "unit": "mm", "boundaries": {source: "piston"},
            "receivers": {name: {"surface": name} for name in (source, end)}}


def list_cases() -> dict[str, Case]:
    brass: Case = {**driven("meshes/brass.geo", "source", "end"), "geometry": "axisymmetric",
                   "boundaries": {"source": "piston", "end": "anechoic"}}
    pipe: Case = {**driven("meshes/tube.geo", "inlet", "outlet"), "geometry": "axisymmetric",
                  "parameters": {"radius": 5, "length": 1000, "step": 2.5}}
    cases: dict[str, Case] = {
        "brass": brass,
        "brass, boundary-layer": {**brass, "losses": "boundary-layer"},
        "pipe": pipe,
        "pipe to 10 kHz": {**pipe, "band": [20, 10000]},
        "box": {**driven("bench/box.geo", "source", "end"), "losses": "boundary-layer", "band": [20, 12000]},
    }
    if corpus := os.environ.get("THINAIR_CORPUS"):
        bores = Path(corpus).resolve() / "bores"
        cases["trumpet"] = {"bore": str(bores / "Geom_trumpet.txt")}
        cases["oboe"] = {"bore": str(bores / "Oboe_instrument.txt"), "holes": str(bores / "Oboe_holes.txt"),
                         "band": [20, 10000]}
    return cases


def list_jobs(thinair: str, driver: Path) -> dict[str, list[str]]:
    folder, jobs = driver.parent, {}
    for name, case in list_cases().items():
        (folder / f"{name}.yaml").write_text(json.dumps(case))
        jobs[name] = [thinair, "ir", str(folder / f"{name}.yaml"), "--threads", "1"]
    jobs["brass, two threads"] = [*jobs["brass"][:-1], "2"]
    jobs["brass, two processes"] = ["mpirun", "--oversubscribe", "--allow-run-as-root", "-n", "2", *jobs["brass"]]
    jobs["ten seconds through the driver"] = [thinair, "run", driver_case(driver, "driver", "narrow"), "--threads", "1",
                                              "--signal", "chirp:20:10000:10"]
    return jobs


def main() -> None:
    parser = parser_with_build(__doc__)
    parser.add_argument("--only", default="", help="run only the jobs with this in their names")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        driver = mesh_driver(Path(folder), 1)
        peer_s = peer_solve_s(driver)
        print(f"{'peer':30} {peer_s:6.2f} s a solve")
        for name, job in list_jobs(command_in(arguments.build), driver).items():
            if arguments.only not in name:
                continue
            cost = measure([*job, "-o", str(Path(folder, name))])
            summary = read_summary(Path(folder, name))
            print(f"{name:30} {cost.wall_s:6.2f} s {cost.wall_s / peer_s:6.1f} peer solves {cost.peak_mb:5.0f} MB; "
                  f"{summary['unknowns']} nodes, {summary['slices']} slices, {summary['basis_vectors']} vectors, "
                  f"{summary['seconds'].get('step', 0):.2f} s to step", flush=True)


if __name__ == "__main__":
    main()
