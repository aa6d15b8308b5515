#!/usr/bin/env python3
"""Checks that the source flows one way.

A folder of src/ may include only from the folders that src/meson.build lists before it, and no modules (a header with
its .c file) may include each other in a circle.
"""
import graphlib
import re
import sys
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent / "src"


def main() -> int:
    order = re.findall(r"^subdir\('([\w/]+)'\)", (SOURCE / "meson.build").read_text(), re.MULTILINE)
    faults: list[str] = []
    needs: dict[str, set[str]] = {}
    for path in sorted([*SOURCE.rglob("*.[ch]"), *SOURCE.rglob("*.cpp")]):
        folder = path.parent.relative_to(SOURCE).as_posix()
        module = f"{folder}/{path.stem}"
        allowed = ["cli"] if folder == "cli" else order[: order.index(folder) + 1]
        for header in re.findall(r'^#include "(.+)\.h"', path.read_text(), re.MULTILINE):
            if header.split("/")[0] == "thinair":
                continue
            other = header if "/" in header else f"{folder}/{header}"
            if other.rpartition("/")[0] not in allowed:
                faults.append(f"src/{folder}/{path.name} may not include {header}.h")
            if other != module:
                needs.setdefault(module, set()).add(other)
    try:
        graphlib.TopologicalSorter(needs).prepare()
    except graphlib.CycleError as circle:
        faults.append("these modules include each other: " + " <- ".join(circle.args[1]))
    for fault in faults:
        print(f"error: {fault}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
