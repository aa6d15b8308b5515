"""What the benchmarks share: timing whole processes, the driver's cases, and the peer."""
import argparse
import json
import mmap
import os
import statistics
import subprocess
import time
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
PEER_HZ = [625, 1000, 2000, 3000, 5000, 7500]


class Cost(NamedTuple):
    wall_s: float
    cpu_s: float
    peak_mb: float


def finish(process: int, start: float) -> tuple[int, Cost]:
    _, status, usage = os.wait4(process, 0)
    return status, Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)


def measure(command: list[str]) -> Cost:
    start = time.perf_counter()
    quiet = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
    status, cost = finish(os.posix_spawnp(command[0], command, os.environ, file_actions=quiet), start)
    if status:
        raise SystemExit(f"failed: {' '.join(command)}")
    return cost


def warm_memory(megabytes: int) -> None:
    """A virtual machine's host may take seconds for each gigabyte that has lain unused. The peer's solves reuse their
    memory, so a job's is touched beforehand too. A child does it, since later ones would inherit our peak."""
    child = os.fork()
    if child == 0:
        pages = mmap.mmap(-1, megabytes << 20, flags=mmap.MAP_PRIVATE)
        pages.madvise(mmap.MADV_HUGEPAGE)
        for at in range(0, len(pages), mmap.PAGESIZE):
            pages[at] = 1
        os._exit(0)
    os.waitpid(child, 0)


def median_cost(costs: list[Cost]) -> Cost:
    return Cost._make(statistics.median(part) for part in zip(*costs))


def parser_with_build(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    return parser


def command_in(build: Path) -> str:
    return str(build / "src" / "cli" / "thinair")


def read_summary(folder: Path) -> dict[str, Any]:
    summary: dict[str, Any] = json.loads((folder / "summary.json").read_text())
    return summary


def mesh_driver(folder: Path, coarsen: float) -> Path:
    mesh = folder / f"driver-{coarsen}.msh"
    measure(["gmsh", "-3", "-setnumber", "coarsen", str(coarsen), str(ROOT / "meshes" / "driver.geo"), "-o", str(mesh)])
    return mesh


def driver_case(mesh: Path, name: str, losses: str, top_hz: int = 10000, more: str = "") -> str:
    """4096 samples at 48 kHz."""
    case = mesh.with_name(f"{name}.yaml")
    case.write_text(f"mesh: {mesh.name}\nunit: mm\nband: [20, {top_hz}]\nduration: {4096 / 48000}\nlosses: {losses}\n"
                    "boundaries: {membrane: piston, outlet: anechoic, lossless: lossless}\n"
                    f"receivers: {{membrane: {{surface: membrane}}, outlet: {{surface: outlet}}}}\n{more}\n")
    return str(case)


def peer_solves(mesh: Path) -> tuple[list[float], float]:
    """The seconds of FEniCSx's solves after the first, which also orders the matrix; and its peak memory."""
    done = subprocess.run([ROOT / "bench" / "peer.py", mesh, *map(str, PEER_HZ)], check=True, capture_output=True,
                          text=True, env={**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"})
    result = json.loads(done.stdout.splitlines()[-1])
    return [row["seconds"] for row in result["rows"][1:]], result["peak_mb"] * 1.048576


def peer_solve_s(mesh: Path) -> float:
    return statistics.median(peer_solves(mesh)[0])
