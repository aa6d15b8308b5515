#!/usr/bin/env python3
"""Times the devices in bench/hard on one thread, beside their forecasts and FEniCSx's solves on the fine driver.

    bench/hard_cases.py [--build FOLDER] [--only WORDS]

Times are the processor's, with meshing. Leave the machine idle meanwhile.
"""
import tempfile
from pathlib import Path

from common import (ROOT, command_in, driver_case, measure, mesh_driver, parser_with_build, peer_solve_s, read_summary,
                    warm_memory)


def main() -> None:
    parser = parser_with_build(__doc__)
    parser.add_argument("--only", default="", help="run only the jobs with this in their names")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        driver = mesh_driver(Path(folder), 1)
        peer_s = peer_solve_s(driver)
        print(f"{'peer':16} {peer_s:6.2f} s a solve")
        jobs = {case.stem: ["ir", str(case)] for case in sorted((ROOT / "bench" / "hard").glob("*.yaml"))}
        jobs["model's sweep"] = ["sweep", driver_case(driver, "one", "narrow", more="frequencies: [1000]"),
                                 "--equation", "model"]
        for name, job in jobs.items():
            if arguments.only not in name:
                continue
            warm_memory(2500)
            cost = measure([command_in(arguments.build), *job, "--threads", "1", "-o", str(Path(folder, name))])
            summary = read_summary(Path(folder, name))
            forecast = f", forecast at {summary['forecast_s']:.1f} s" if "forecast_s" in summary else ""
            print(f"{name:16} {cost.cpu_s:6.1f} s {cost.cpu_s / peer_s:6.1f} peer solves {cost.peak_mb:5.0f} MB; "
                  f"{summary['unknowns']} nodes, {summary['slices']} slices, {summary['basis_vectors']} vectors"
                  f"{forecast}", flush=True)


if __name__ == "__main__":
    main()
