#!/usr/bin/python3
"""Compares thinair and the paper's equation with the Navier-Stokes equations, and thinair with exact ducts.

Prints the tables of docs/validation.md, and draws its plot.
"""
import argparse
import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure  # type: ignore[import]
from numpy.typing import NDArray
from scipy import special  # type: ignore[import]

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]

ROOT = Path(__file__).resolve().parent.parent
REFERENCES = ROOT / "tests/reference"
DEVICES = [*(f"narrow/{name}" for name in ("annular", "neck", "capillary", "coupler", "port", "probe", "radial")),
           *(f"holes/{name}" for name in ("foil", "pinhole", "ring", "orifice", "port"))]
FACES = "source", "end"
TUBE_RADII_MM = 0.05, 0.12, 0.3, 0.8, 2
SLIT_WIDTHS_MM = 0.02, 0.06, 0.2, 0.6, 2
DUCT_LENGTH_MM = 3
C, NU, PRANDTL, GAMMA = 343.2, 1.506e-5, 0.708, 1.4


@dataclass
class Comparison:
    """The pressures of one device, with a row for each face."""

    name: str
    hz: Reals
    exact: Complexes
    paper: Complexes
    thinair: Complexes


def read_spectra(path: Path, count: int) -> Complexes:
    columns = np.loadtxt(path, delimiter=",", skiprows=1).T
    return np.array([columns[1 + 2 * k] + 1j * columns[2 + 2 * k] for k in range(count)])


def solve(program: str, command: str, case: dict[str, object], surfaces: tuple[str, str]) -> Complexes:
    """The mean pressures on two surfaces."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "case.yaml")
        path.write_text(json.dumps({**case, "unit": "mm", "receivers": {name: {"surface": name} for name in surfaces}}))
        run = subprocess.run([program, *command.split(), str(path), "-o", folder, "--quiet", "--threads", "1"],
                             capture_output=True, text=True)
        if run.returncode:
            raise SystemExit(run.stderr)
        return np.array([read_spectra(Path(folder, f"{name}.csv"), 1)[0] for name in surfaces])


def compare_device(program: str, name: str) -> Comparison:
    shape = json.loads((REFERENCES / f"{name}.json").read_text())
    hz, boundaries = shape["frequencies"], {"source": "piston"}
    if shape.get("anechoic"):
        boundaries["end"] = "anechoic"
    if shape.get("lossless"):
        boundaries["lossless"] = "lossless"
    case = {"mesh": str(REFERENCES / f"{name}.geo"), "geometry": "axisymmetric", "band": [hz[0], hz[-1]],
            "frequencies": hz, "boundaries": boundaries}
    return Comparison(name, np.array(hz), read_spectra(REFERENCES / f"{name}.csv", 2),
                      solve(program, "sweep --equation paper", case, FACES), solve(program, "ir", case, FACES))


def duct_errors(program: str, is_round: bool, size_mm: float, mesh: dict[str, object]) -> list[float]:
    """The largest relative errors of the wavenumber and the impedance, and that of Poiseuille's resistance at 20 Hz.

    size_mm is a tube's radius, or half a slit's width. The duct is closed, and its ends are lossless.
    """
    hz, size_m, length_m = np.geomspace(20, 20000, 13), 1e-3 * size_mm, 1e-3 * DUCT_LENGTH_MM
    boundaries = {"inlet": "port", "outlet": "lossless", **({} if is_round else {"sides": "symmetry"})}
    inlet, outlet = solve(program, "sweep --equation model",
                          {**mesh, "frequencies": hz.tolist(), "boundaries": boundaries}, ("inlet", "outlet"))
    phase = np.arccosh(inlet / outlet)
    impedance = inlet / (2 - inlet) * np.tanh(phase)

    s = 2j * np.pi * hz
    viscous, thermal = (2 * special.ive(1, z) / (z * special.ive(0, z)) if is_round else np.tanh(z) / z
                        for z in (size_m * np.sqrt(s / NU), size_m * np.sqrt(s * PRANDTL / NU)))
    series, shunt = np.sqrt(s / (1 - viscous)), np.sqrt(s * (1 + (GAMMA - 1) * thermal))
    ratios = (phase * C / length_m / (series * shunt), impedance * shunt / series,
              (impedance * phase)[0].real * C / length_m / ((8 if is_round else 3) * NU / size_m**2))
    return [float(np.max(abs(ratio - 1))) for ratio in ratios]


def print_ducts(program: str) -> None:
    def print_row(name: str, size_mm: float, errors: list[float]) -> None:
        cells = [f"{100 * error:.2f} %" for error in errors]
        print(f"| {name} | {cells[0]} | {cells[1]} | {cells[2] if size_mm <= 0.05 else ''} |")

    print("| duct | wavenumber | characteristic impedance | Poiseuille resistance |\n|---|---|---|---|")
    for radius in TUBE_RADII_MM:
        tube: dict[str, object] = {
            "mesh": str(ROOT / "meshes/tube.geo"), "geometry": "axisymmetric",
            "parameters": {"radius": radius, "length": DUCT_LENGTH_MM, "step": 0.5, "across": 3}}
        print_row(f"tube of radius {radius} mm", radius, duct_errors(program, True, radius, tube))
    for k, width in enumerate(SLIT_WIDTHS_MM):
        slit: dict[str, object] = {
            "mesh": str(ROOT / "tests/support/meshes/duct.geo"),
            "parameters": {"gap": width, "width": 0.5, "length": DUCT_LENGTH_MM, "along": 8, "kind": k % 3}}
        print_row(f"slit of {width} mm", width / 2, duct_errors(program, False, width / 2, slit))


def decibels(ratio: Complexes) -> Reals:
    return np.asarray(20 * np.log10(abs(ratio)))


def degrees(ratio: Complexes) -> Reals:
    return np.asarray(np.angle(ratio, deg=True))


def print_devices(comparisons: list[Comparison]) -> None:
    print("| device | paper, source | paper, end | thinair, source | thinair, end |\n|---|---|---|---|---|")
    for c in comparisons:
        cells = (f"{abs(decibels(ratio)).max():.2f} dB, {abs(degrees(ratio)).max():.1f}°"
                 for ratio in (*(c.paper / c.exact), *(c.thinair / c.exact)))
        print(f"| {c.name} | {' | '.join(cells)} |")


def draw(comparisons: list[Comparison], path: Path) -> None:
    figure = Figure(figsize=(11, 1.4 * len(comparisons)), layout="constrained")
    rows = figure.subplots(len(comparisons), 3, sharex=True)
    for c, (level, *errors) in zip(comparisons, rows):
        level.set_ylabel(c.name, fontweight="bold")
        level.semilogx(c.hz, decibels(c.exact[1]), "k.", markersize=5, zorder=3, label="Navier–Stokes")
        for name, colour, pressures in ("the paper", "#d95f02", c.paper), ("thinair", "#1f6fb4", c.thinair):
            level.semilogx(c.hz, decibels(pressures[1]), color=colour, label=name)
            for axes, measure, limit in zip(errors, (decibels, degrees), (1, 8)):
                for face, style, ratio in zip(FACES, ("--", "-"), pressures / c.exact):
                    axes.semilogx(c.hz, measure(ratio), style, color=colour, label=f"{name}, {face}")
                axes.set_ylim(-limit, limit)
    for axes in rows.flat:
        axes.grid(color="0.9")
    for axes, title in zip(rows[0], ("pressure on the end (dB re 1 Pa s/m)", "error (dB)", "error (degrees)")):
        axes.set_title(title)
    rows[0][0].legend(fontsize=8, loc="upper left", frameon=False)
    rows[0][1].legend(fontsize=8, loc="lower left", frameon=False, ncol=2)
    for axes in rows[-1]:
        axes.set_xlabel("frequency (Hz)")
    figure.savefig(path, dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--thinair", default=str(ROOT / "build/src/cli/thinair"), help="the command to run")
    parser.add_argument("--plot", type=Path, default=ROOT / "docs/validation.png", help="where to draw")
    args = parser.parse_args()
    comparisons = [compare_device(args.thinair, name) for name in DEVICES]
    print_devices(comparisons)
    draw(comparisons, args.plot)
    print()
    print_ducts(args.thinair)


if __name__ == "__main__":
    main()
