#!/usr/bin/python3
"""Exact radiation impedances of a pipe's open end, and the rational fits in src/numerics/fit/open_end.c.

    bench/open_end.py            prints the coefficients, and their errors
    bench/open_end.py --table    prints tests/reference/open-end.csv

Impedances are in units of rho c, for the plane wave in a pipe of radius 1, with time as exp(i omega t).
"""
import argparse
import math
from typing import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import integrate, optimize, special  # type: ignore[import]

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]

HIGHEST_KA = 3.0
STATIC_KA = 1e-4


def unflanged(ka: float) -> complex:
    """Levine and Schwinger's Wiener-Hopf solution, which holds below the first radial mode at ka = 3.83."""

    def under_root(f: Callable[[float], float]) -> float:
        """The integral of f(x) / (x sqrt(ka^2 - x^2)) from 0 to ka, with x = ka sin(t)."""
        return float(integrate.quad(lambda t: f(ka * np.sin(t)) / (ka * np.sin(t)), 0, np.pi / 2)[0])

    def evanescent(u: float) -> float:
        x = np.exp(u)
        return float(-np.log(2 * special.i1e(x) * special.k1e(x)) / np.hypot(x, ka))

    phase = under_root(lambda x: math.atan2(special.j1(x), -special.y1(x)))
    inner = under_root(lambda x: math.log(np.pi * special.j1(x) * np.hypot(special.j1(x), special.y1(x))))
    end_correction = (inner + integrate.quad(evanescent, -16, 30, limit=200)[0]) / np.pi
    reflection = -np.exp(-2 * ka / np.pi * phase - 2j * ka * end_correction)
    return complex((1 + reflection) / (1 - reflection))


def gauss_panels(edges: Reals) -> tuple[Reals, Reals]:
    points, weights = special.roots_legendre(8)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + points)).ravel(), (half * weights).ravel()


def flanged_by_modes(ka: float, mode_count: int) -> complex:
    """Matches the pipe's radial modes J0(j r) / J0(j) to the half space, through their Hankel transforms."""
    j = np.concatenate([[0], special.jn_zeros(1, mode_count - 1)])

    def gram(radial: Reals, weights: Reals) -> Reals:
        transforms = radial * special.j1(radial) / (radial**2 - j[:, None] ** 2)
        return np.asarray(2 * ka * (transforms * weights) @ transforms.T)

    # The variable is the axial wavenumber, which takes the root out of the integrand.
    angle, angle_weights = gauss_panels(np.linspace(0, np.pi / 2, 9))
    decay, decay_weights = gauss_panels(np.linspace(0, 4000, 4001))
    z = gram(ka * np.sin(angle), ka * np.sin(angle) * angle_weights) + 1j * gram(np.hypot(decay, ka), decay_weights)
    higher = z[1:, 1:] + np.diag(1j * ka / np.sqrt(j[1:] ** 2 - ka**2))
    return complex(z[0, 0] - z[0, 1:] @ np.linalg.solve(higher, z[1:, 0]))


def flanged(ka: float) -> complex:
    """The velocity at the edge goes as distance^(-1/3), so the error falls as mode_count^(-4/3)."""
    coarse, fine = flanged_by_modes(ka, 40), flanged_by_modes(ka, 80)
    return fine + (fine - coarse) / (2 ** (4 / 3) - 1)


def admittance(s: Complexes, delta: float, eta: float, free: Reals) -> Complexes:
    """1 / (delta s) + 1 + r / (s + xi) + (n1 s + n0) / (s^2 + a1 s + a0), with r set by the resistance at s = 0."""
    xi, n1, n0, a1, a0 = free
    return np.asarray(1 / (delta * s) + 1 + residue(delta, eta, free) / (s + xi) + (n1 * s + n0) / (s**2 + a1 * s + a0))


def residue(delta: float, eta: float, free: Reals) -> float:
    xi, _, n0, _, a0 = free
    return float(xi * (eta / delta**2 - 1 - n0 / a0))


def print_fit(exact: Callable[[float], complex], eta: float) -> None:
    delta = exact(STATIC_KA).imag / STATIC_KA
    ka = np.linspace(0.05, HIGHEST_KA, 60)
    z = np.array([exact(x) for x in ka])
    beyond = np.geomspace(5, 50, 10)

    def misfit(free: Reals) -> Reals:
        # The faint second part only keeps the fit near rho c where there is nothing to follow.
        error = np.concatenate([z * admittance(1j * ka, delta, eta, free) - 1,
                                3e-3 * (admittance(1j * beyond, delta, eta, free) - 1)])
        return np.concatenate([error.real, error.imag])

    bounds = ([0.2, -10, -50, 1, 1], [10, 10, 50, 20, 50])
    fits = [optimize.least_squares(misfit, [1, 0, 0, a1, a0], bounds=bounds) for a1 in (2, 5) for a0 in (4, 16)]
    free = min(fits, key=lambda fit: float(fit.cost)).x
    error = np.abs(1 / (z * admittance(1j * ka, delta, eta, free)) - 1).max()
    least = admittance(1j * np.geomspace(1e-3, 1e3, 6001), delta, eta, free).real.min()
    print(f"{exact.__name__}: largest error {error:.2e}, least conductance {least:.3f}")
    names = ("delta", "eta", "xi", "n1", "n0", "a1", "a0")
    print("   ", ", ".join(f".{name} = {value:.6g}" for name, value in zip(names, (delta, eta, *free))))


def print_table() -> None:
    print("ka,unflanged_re,unflanged_im,flanged_re,flanged_im")
    for ka in (0.01, 0.03, *np.linspace(0.1, HIGHEST_KA, 30)):
        print(f"{ka:.2f}," + ",".join(f"{z.real:.6g},{z.imag:.6g}" for z in (unflanged(ka), flanged(ka))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--table", action="store_true", help="print the exact values as CSV")
    if parser.parse_args().table:
        print_table()
    else:
        print_fit(unflanged, 1 / 4)
        print_fit(flanged, 1 / 2)


if __name__ == "__main__":
    main()
