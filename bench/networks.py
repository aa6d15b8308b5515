#!/usr/bin/env python3
"""What a network adds to a run's time, on one thread.

    bench/networks.py [--build FOLDER] [--repeats N]

Each row is the ratio of processor times to those of the same device without the network, in the same run.
"""
import os
import statistics
import tempfile
from pathlib import Path

from common import ROOT, command_in, measure, parser_with_build, read_summary

MOTOR = "Re: 16, Le: 30e-6, Bl: 0.4, Mmd: 8e-6, Cms: 4e-3, Rms: 0.01"
DEVICES = {
    "the earphone": ("coupler.geo\ngeometry: axisymmetric\nparameters: {earphone: 1}", "diaphragm",
                     "cloth: {type: screen, resistance: 150}", "microphone"),
    "the fine driver": ("driver.geo\nsector: 18\nband: [20, 10000]\nlosses: boundary-layer", "membrane",
                        "outlet: anechoic, lossless: lossless", "outlet"),
}


def ladder() -> str:
    """A source, and 33 sections of three parts."""
    lines = ["V1 n0 0 AC 1"]
    for k in range(33):
        lines += [f"R{k} n{k} m{k} 0.1", f"L{k} m{k} n{k + 1} 10u", f"C{k} n{k + 1} 0 40n"]
    return "circuit: |\n" + "".join(f"  {line}\n" for line in lines)


def circuit_cases(mesh: str, face: str, others: str, receiver: str) -> list[str]:
    return [f"mesh: {ROOT}/meshes/{mesh}\nunit: mm\n{circuit}receivers: {{p: {{surface: {receiver}}}}}\n"
            f"boundaries: {{{face}: {{type: driver, {MOTOR}{terminals}}}, {others}}}\n"
            for circuit, terminals in (("", ""), (ladder(), ", terminals: [n33, 0]"))]


def sheet_cases(mesh: str, face: str, others: str, receiver: str) -> list[str]:
    """The face as a piston; and as a membrane whose tension leaves it about 30 modes."""
    tension = 140 if "coupler" in mesh else 1500
    return [f"mesh: {ROOT}/meshes/{mesh}\nunit: mm\nreceivers: {{p: {{surface: {receiver}}}}}\n"
            f"boundaries: {{{face}: {body}, {others}}}\n"
            for body in ("piston", "{type: sheet, outside: pressure, thickness: 20 um, density: 1400, "
                                   f"loss_factor: 0.02, tension: {tension}}}")]


def compare(command: str, label: str, cases: list[str], repeats: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{k}.yaml") for k in range(2)]
        for path, case in zip(paths, cases):
            path.write_text(case)
        runs = [[measure([command, "ir", str(path), "-o", f"{folder}/out"]).cpu_s for path in paths]
                for _ in range(repeats)]
        sheets = read_summary(Path(folder, "out")).get("sheets", {})
    label += "".join(f", with {len(sheet['modes_hz'])} modes" for sheet in sheets.values())
    without, with_it = (statistics.median(times) for times in zip(*runs))
    print(f"{label}: {with_it:.2f} s against {without:.2f} s, or {with_it / without:.2f} times")


def main() -> None:
    parser = parser_with_build(__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    os.environ["OMP_NUM_THREADS"] = "1"
    for name, device in DEVICES.items():
        compare(command_in(arguments.build), f"100 parts on {name}", circuit_cases(*device), arguments.repeats)
        compare(command_in(arguments.build), f"a sheet on {name}", sheet_cases(*device), arguments.repeats)


if __name__ == "__main__":
    main()
