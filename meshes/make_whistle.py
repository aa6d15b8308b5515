#!/usr/bin/env python3
"""Writes whistle.stl beside this file: a whistle to print, in millimetres, as dirty as makers' files are.

Its bore is 8 mm square and 40 mm long. Its solids overlap without being joined, it has raised letters, and some of its
triangles are turned over, doubled or missing. A slicer prints it all the same.
"""
import math
import random
import struct
from pathlib import Path

Point = tuple[float, float, float]
Triangle = tuple[Point, Point, Point]


def skin(rings: list[list[Point]]) -> list[Triangle]:
    """The strips from each ring of points to the next."""
    triangles = []
    for near, far in zip(rings, rings[1:]):
        for i in range(len(near)):
            triangles += [(near[i - 1], near[i], far[i]), (near[i - 1], far[i], far[i - 1])]
    return triangles


def prism(outline: list[tuple[float, float]], y_from: float, y_to: float) -> list[Triangle]:
    """A convex outline in x and z, drawn out along y."""
    near, far = ([(x, y, z) for x, z in outline] for y in (y_to, y_from))
    corners = range(2, len(outline))
    ends = [(near[0], near[i], near[i - 1]) for i in corners] + [(far[0], far[i - 1], far[i]) for i in corners]
    return skin([near, far]) + ends


def block(x: tuple[float, float], y: tuple[float, float], z: tuple[float, float]) -> list[Triangle]:
    return prism([(x[0], z[0]), (x[1], z[0]), (x[1], z[1]), (x[0], z[1])], *y)


def ring(centre_x: float, centre_z: float, radius: float, thickness: float) -> list[Triangle]:
    def point(i: int, j: int) -> Point:
        around, across = math.tau * (i % 32) / 32, math.tau * j / 16
        reach = radius + thickness / 2 * math.cos(across)
        height = centre_z - thickness / 2 * math.sin(across)
        return centre_x + reach * math.cos(around), reach * math.sin(around), height
    return skin([[point(i, j) for j in range(16)] for i in range(33)])


def whistle() -> list[Triangle]:
    inner = (-4.5, 4.5)
    solids = [
        block((-15, 42), (-5.5, 5.5), (-1.5, 0)),  # the floor
        block((-15, 42), (4, 5.5), (-1.5, 9.5)),  # the sides
        block((-15, 42), (-5.5, -4), (-1.5, 9.5)),
        block((40, 42), inner, (-0.5, 9)),  # the end
        block((-15, 0), inner, (-0.5, 7.5)),  # the block, under the windway
        block((-15, 0), inner, (8.7, 9.5)),  # the windway's roof
        prism([(4, 8), (42, 8), (42, 9.5), (9, 9.5)], *inner),  # the roof, which ends in the lip
        ring(45, 4, 4, 2.5),  # for a cord
    ]
    strokes = [(20, 20.8, -3, 3), (24, 24.8, -3, 3), (20, 24.8, -0.4, 0.4), (28, 28.8, -3, 3)]  # HI
    solids += [block((x_from, x_to), (y_from, y_to), (9.2, 9.8)) for x_from, x_to, y_from, y_to in strokes]
    return [triangle for solid in solids for triangle in solid]


def soil(triangles: list[Triangle]) -> list[Triangle]:
    chance = random.Random(1)
    dirty = [(a, c, b) if chance.random() < 0.1 else (a, b, c) for a, b, c in triangles]
    del dirty[500]
    return dirty + [triangle for triangle in dirty if chance.random() < 0.03]


def main() -> None:
    triangles = soil(whistle())
    facets = (struct.pack("<12x9f2x", *a, *b, *c) for a, b, c in triangles)
    header = struct.pack("<80sI", b"A whistle to print, in millimetres", len(triangles))
    Path(__file__).with_name("whistle.stl").write_bytes(header + b"".join(facets))


if __name__ == "__main__":
    main()
