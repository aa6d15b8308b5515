#!/usr/bin/env python3
"""Times whole thinair processes beside FEniCSx, and counts them in its single-frequency solves.

    bench/speed.py [--build FOLDER] [--repeats N]

The peer needs Debian's python3-dolfinx-complex and python3-gmsh. Leave the machine idle meanwhile.
"""
import shutil
import statistics
import tempfile
from pathlib import Path

from common import (Cost, command_in, driver_case, measure, median_cost, mesh_driver, parser_with_build,
                    peer_solves, read_summary, warm_memory)

SWEPT = 9


def list_jobs(thinair: str, mesh: Path) -> dict[str, list[str]]:
    folder = mesh.parent
    layer, narrow = driver_case(mesh, "layer", "boundary-layer"), driver_case(mesh, "narrow", "narrow")
    one = driver_case(mesh, "one", "boundary-layer", more="frequencies: [1000]")
    many = driver_case(mesh, "many", "boundary-layer", more=f"frequencies: {{points: {SWEPT}}}")
    model = str(folder / "driver.model")
    measure([thinair, "ir", narrow, "-o", str(folder / "out"), "--save", model])
    (folder / "horn.txt").write_text("0 0.5 0.006 0.006 cylinder\n0.5 1 0.006 0.05 bessel 0.7\n")
    (folder / "bore.yaml").write_text("bore: horn.txt\nband: [20, 3000]\n")
    pair, lined = folder / "pair.yaml", folder / "lined.yaml"
    pair.write_text(Path(layer).read_text().replace("outlet: anechoic", "outlet: port"))
    lined.write_text(Path(narrow).read_text().replace("outlet: anechoic", "outlet: {type: impedance, resistance: 413}"))
    jobs = {
        "boundary-layer": ["ir", layer],
        "boundary-layer, two threads": ["ir", layer, "--threads", "2"],
        "narrow": ["ir", narrow],
        "narrow, two threads": ["ir", narrow, "--threads", "2"],
        "boundary-layer to 20 kHz": ["ir", driver_case(mesh, "wide", "boundary-layer", 20000)],
        "boundary-layer, two sources": ["ir", str(pair), "--each-source"],
        "narrow, 20 linings": ["study", str(lined), "--vary", "boundaries.outlet.resistance=200:800:20",
                               "--threads", "2"],
        "sweep, one frequency": ["sweep", one],
        "sweep, many": ["sweep", many],
        "saved model, 96 kHz": ["ir", model, "--sample-rate", "96000"],
        "saved model, a burst": ["run", model, "--signal", "burst:1000:10", "--duration", "0.02"],
        "plain bore, 1 m, to 3 kHz": ["ir", str(folder / "bore.yaml")],
    }
    return {name: [thinair, *job, *([] if "--threads" in job else ["--threads", "1"]), "-o", str(folder / name)]
            for name, job in jobs.items()}


def measure_afresh(command: list[str]) -> Cost:
    """A study would keep the results that it finds in its folder."""
    shutil.rmtree(command[-1], ignore_errors=True)
    warm_memory(600)
    return measure(command)


def report(costs: dict[str, Cost], peer_s: float, folder: Path) -> None:
    for name, cost in costs.items():
        print(f"{name:30} {cost.wall_s:6.2f} s {cost.wall_s / peer_s:6.2f} peer solves {cost.peak_mb:6.0f} MB")
    further_s = (costs["sweep, many"].wall_s - costs["sweep, one frequency"].wall_s) / (SWEPT - 1)
    print(f"{'sweep, each further frequency':30} {further_s:6.2f} s {further_s / peer_s:6.2f} peer solves")
    print(f"narrow over boundary-layer: {costs['narrow'].wall_s / costs['boundary-layer'].wall_s:.2f}")
    for name in ("boundary-layer", "narrow"):
        summary = read_summary(folder / name)
        print(f"{name}: two threads take {costs[name + ', two threads'].wall_s / costs[name].wall_s:.2f} of the time; "
              f"{summary['basis_vectors']} vectors, {summary['steps']} steps; {summary['seconds']}")


def main() -> None:
    parser = parser_with_build(__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        mesh = mesh_driver(Path(name), 1)
        jobs = list_jobs(command_in(arguments.build), mesh)
        before, peer_mb = peer_solves(mesh)
        rounds = [[measure_afresh(command) for command in jobs.values()] for _ in range(arguments.repeats)]
        peer_s = statistics.median(before + peer_solves(mesh)[0])
        print(f"{'peer':30} {peer_s:6.2f} s a solve {peer_mb:17.0f} MB")
        report({job: median_cost(list(costs)) for job, costs in zip(jobs, zip(*rounds))}, peer_s, Path(name))


if __name__ == "__main__":
    main()
