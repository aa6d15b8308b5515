#!/usr/bin/env python3
"""Compiles the library for arm64 with Debian's cross compiler, by the commands of the build in build/.

The vector loops are compiled in full. The rest is only checked, against this machine's headers of the libraries.
Files that include PETSc are left out, since its headers are configured for one processor. So is the one
file of C++, which holds nothing but calls to CGAL.
"""
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

BUILD = Path(__file__).resolve().parent.parent / "build"
COMPILER = ["aarch64-linux-gnu-gcc", "-Werror", "-idirafter/usr/include", "-idirafter/usr/include/x86_64-linux-gnu"]


def compiles(entry: dict[str, str]) -> bool:
    words = shlex.split(entry["command"])
    flags = words[next(i for i, word in enumerate(words) if word.startswith("-")):words.index("-MD")]
    effort = ["-c", "-o", os.devnull] if "libloops-" in entry["output"] else ["-fsyntax-only"]
    line = [*COMPILER, *(flag for flag in flags if not flag.startswith("-m")), *effort, entry["file"]]
    return subprocess.run(line, cwd=entry["directory"]).returncode == 0


def is_checked(entry: dict[str, str]) -> bool:
    if not re.fullmatch(r"\.\./src/.*\.c", entry["file"]):
        return False
    if any(f"loops-{width}." in entry["output"] for width in (4, 8)):
        return False
    return not re.search(r"#include .*petsc", (BUILD / entry["file"]).read_text())


def main() -> int:
    entries = list(filter(is_checked, json.loads((BUILD / "compile_commands.json").read_text())))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(compiles, entries))
    print(f"{sum(results)} of {len(results)} files compile for arm64")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
