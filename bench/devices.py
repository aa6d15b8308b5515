"""Seeded random devices: chains of chambers, holes, slits and thin tubes, with wool and several sources."""
import json
import math
import random
from pathlib import Path
from typing import Any, NamedTuple

DRIVER = {"type": "driver", "Re": 16, "Le": 1e-4, "Bl": 0.6, "Mmd": 3e-5, "Cms": 2e-3, "Rms": 0.01}
SOURCES: list[dict[str, Any]] = [{"type": "piston"}, {"type": "piston"}, {"type": "port"}, DRIVER]
SHARE_IN_3D = 0.05


class Part(NamedTuple):
    """A ring or a cylinder of air round the axis, in millimetres."""
    kind: str
    inner: float
    outer: float
    length: float


def between(dice: random.Random, low: float, high: float) -> float:
    """Evenly spread on a logarithmic scale, with three digits."""
    return float(f"{low * math.pow(high / low, dice.random()):.3g}")


def draw_link(dice: random.Random, widest: float) -> Part:
    kind = dice.choice(["hole", "hole", "slit", "tube"])
    if kind == "hole":
        return Part(kind, 0, between(dice, 0.05, 0.6), between(dice, 0.05, 2))
    if kind == "tube":
        return Part(kind, 0, between(dice, 0.2, 1), between(dice, 20, 400))
    inner = round(widest * dice.uniform(0.4, 0.8), 2)
    return Part(kind, inner, inner + between(dice, 0.05, 0.3), between(dice, 0.5, 5))


def draw_chain(dice: random.Random) -> list[Part]:
    chambers = [Part("chamber", 0, between(dice, 2, 8), between(dice, 3, 25)) for _ in range(dice.randint(2, 4))]
    chain = chambers[:1]
    for chamber in chambers[1:]:
        chain += [draw_link(dice, min(chain[-1].outer, chamber.outer)), chamber]
    return chain


def plane_script(chain: list[Part]) -> str:
    lines, start = ['SetFactory("OpenCASCADE");'], 0.0
    for number, part in enumerate(chain, 1):
        width = part.outer - part.inner
        lines.append(f"Rectangle({number}) = {{{part.inner}, {start:.6f}, 0, {width:.6f}, {part.length}}};")
        start += part.length
    lines.append(f"BooleanFragments{{Surface{{1:{len(chain)}}}; Delete;}}{{}}")
    return "\n".join(lines + [f'Physical Surface("part{n}") = {{{n}}};' for n in range(1, len(chain) + 1)]) + "\n"


def solid_script(chain: list[Part]) -> str:
    """Square chambers, with a round hole off their centre."""
    lines, start = ['SetFactory("OpenCASCADE");'], 0.0
    for number, part in enumerate(chain, 1):
        if part.kind == "chamber":
            lines.append(f"Box({number}) = {{0, 0, {start:.6f}, {part.outer}, {part.outer}, {part.length}}};")
        else:
            lines.append(f"Cylinder({number}) = {{1, 1, {start:.6f}, 0, 0, {part.length}, {part.outer}}};")
        start += part.length
    return "\n".join(lines + [f'Physical Volume("part{n}") = {{{n}}};' for n in range(1, len(chain) + 1)]) + "\n"


def write_device(seed: int, folder: Path) -> tuple[Path, str]:
    """Writes a script and its case, and returns the case with a few words about it."""
    dice = random.Random(seed)
    is_solid = dice.random() < SHARE_IN_3D
    chain = draw_chain(dice)
    if is_solid:
        chain = [chain[0], Part("hole", 0, between(dice, 0.2, 0.6), between(dice, 0.2, 2)), chain[2]]
    axis, length = "z" if is_solid else "y", round(sum(part.length for part in chain), 6)
    source = dice.choice(SOURCES)
    end = dice.choice(["wall", "anechoic", "release", "piston", "port"])
    wool = [n for n, part in enumerate(chain, 1) if part.kind == "chamber" and dice.random() < 0.25]
    case: dict[str, Any] = {
        "mesh": f"{seed}.geo", "unit": "mm", "geometry": "3d" if is_solid else "axisymmetric",
        "band": [20, dice.choice([5000, 10000, 20000])], "frequencies": {"points": 4 if is_solid else 12},
        "tolerance": 1e-3 if is_solid else dice.choice([1e-3, 1e-3, 1e-4, 1e-5]),
        "losses": "narrow" if dice.random() < 0.85 else "boundary-layer",
        "boundaries": {"start": {**source, "plane": {axis: 0}}, "end": {"type": end, "plane": {axis: length}}},
        "regions": {f"part{n}": {"type": "porous", "resistivity": between(dice, 3000, 60000)} for n in wool},
        "receivers": {"near": {"surface": "start"},
                      "far": {"point": [*([1, 1] if is_solid else [0]), round(length - chain[-1].length / 2, 6)]}}}
    (folder / case["mesh"]).write_text(solid_script(chain) if is_solid else plane_script(chain))
    (folder / f"{seed}.yaml").write_text(json.dumps(case))
    links = " ".join("wool" if n in wool else part.kind for n, part in enumerate(chain, 1) if n in wool or n % 2 == 0)
    words = f"{'3-D ' if is_solid else ''}{source['type']} {links} {end}, {case['losses']} to {case['band'][1]} Hz"
    return folder / f"{seed}.yaml", words
