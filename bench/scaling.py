#!/usr/bin/env python3
"""Time and memory of both engines on the driver at about 8,000, 60,000 and 600,000 nodes.

    bench/scaling.py [--build FOLDER] [--full-up-to NODES]

The full engine is timed over its first steps, and then stopped.
"""
import math
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from common import command_in, driver_case, finish, measure, mesh_driver, parser_with_build, peer_solve_s, read_summary

COARSENINGS = [3, 1, 0.42]
TIMED_STEPS = 30


def time_steps(command: list[str]) -> tuple[float, float]:
    """The mean seconds of a step, from PETSc's line for each; and the peak memory."""
    process = subprocess.Popen([*command, "--", "-ts_monitor"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    assert process.stdout
    moments = [time.perf_counter() for _ in zip(range(TIMED_STEPS + 1), process.stdout)]
    process.send_signal(signal.SIGTERM)
    if len(moments) <= TIMED_STEPS:
        raise SystemExit(f"failed: {' '.join(command)}")
    return (moments[-1] - moments[0]) / TIMED_STEPS, finish(process.pid, 0)[1].peak_mb


def print_growth(what: str, nodes: list[int], values: list[float]) -> None:
    powers = [math.log(values[i + 1] / values[i]) / math.log(nodes[i + 1] / nodes[i]) for i in range(len(values) - 1)]
    print(f"{what:22}", *(f"{value:9.4g}" for value in values), "  exponents", *(f"{p:.2f}" for p in powers))


def main() -> None:
    parser = parser_with_build(__doc__)
    parser.add_argument("--full-up-to", type=int, default=10**6)
    arguments = parser.parse_args()
    nodes: list[int] = []
    rows: dict[str, list[float]] = {"reduced, s": [], "reduced, MB": [], "full, s a step": [], "full, MB": []}
    with tempfile.TemporaryDirectory() as name:
        for coarsen in COARSENINGS:
            mesh = mesh_driver(Path(name), coarsen)
            command = [command_in(arguments.build), "ir", driver_case(mesh, "case", "boundary-layer"), "-o", name,
                       "--threads", "1", "--engine"]
            cost = measure([*command, "reduced"])
            nodes.append(read_summary(Path(name))["unknowns"])
            steps = time_steps([*command, "full"]) if nodes[-1] <= arguments.full_up_to else ()
            for row, value in zip(rows.values(), (cost.wall_s, cost.peak_mb, *steps)):
                row.append(value)
            if coarsen == 1 and steps:
                print(f"a full step on {nodes[-1]} nodes: {steps[0] / peer_solve_s(mesh):.2f} "
                      "peer solves")
    print(f"{'nodes':22}", *(f"{count:9}" for count in nodes))
    for what, values in rows.items():
        print_growth(what, nodes, values)


if __name__ == "__main__":
    main()
