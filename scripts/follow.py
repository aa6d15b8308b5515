#!/usr/bin/env python3
"""Runs the commands of a page of the manual, and checks that they print what the page says.

    scripts/follow.py COMMAND PAGE [FOLDER]

COMMAND is the thinair to use. The files stay in FOLDER, if one is given.
"""
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NUMBER = r"\d+(?:\.\d+)?"
TOLERANCE = 0.1  # Another version of Gmsh makes another mesh.


def is_printed(line: str, output: str) -> bool:
    """Whether the output has these words, with nearly these numbers."""
    pattern = f"({NUMBER})".join(map(re.escape, re.split(NUMBER, line)))
    quoted = [float(number) for number in re.findall(NUMBER, line)]
    return any(all(math.isclose(float(a), b, rel_tol=TOLERANCE) for a, b in zip(match.groups(), quoted))
               for match in re.finditer(pattern, " ".join(output.split())))


def follow(command: Path, path: Path, folder: Path) -> None:
    for name in ("examples", "meshes", "signals"):
        shutil.copytree(ROOT / name, folder / name, dirs_exist_ok=True)
    environment = {**os.environ, "PATH": f"{command.resolve().parent}{os.pathsep}{os.environ['PATH']}"}
    page = path.read_text(encoding="utf-8")
    output = ""
    for kind, block in re.findall(r"^```(sh|text)\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        if kind == "sh":
            done = subprocess.run(["bash", "-ec", block], cwd=folder, env=environment, text=True,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
            output = done.stdout
            if done.returncode != 0 or "warning:" in output:
                sys.exit(f"error: these commands failed or warned:\n{block}\n{output}")
        elif missing := [line for line in block.splitlines() if not is_printed(line, output)]:
            sys.exit(f"error: {path.name} quotes {missing}, but the command printed:\n{output}")
    for name in re.findall(r"`([\w/]+\.html|heard\.wav|\w+/[\w.]+\.(?:wav|csv|frd|zma))`", page):
        if not list(folder.glob(f"**/{name}")):
            sys.exit(f"error: {path.name} names {name}, which its commands did not write")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        follow(Path(sys.argv[1]), Path(sys.argv[2]), Path(sys.argv[3] if len(sys.argv) > 3 else scratch))
