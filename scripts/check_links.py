#!/usr/bin/env python3
"""Checks that the manual's links lead to files and headings that exist."""
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def prose_of(page: Path) -> str:
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.MULTILINE | re.DOTALL)


def anchors_of(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def is_sound(page: Path, link: str) -> bool:
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors_of(target))


def main() -> None:
    listed = subprocess.run(["git", "ls-files", "*.md"], cwd=ROOT, check=True, capture_output=True, text=True)
    broken = [f"{name}: the link {link} leads nowhere" for name in listed.stdout.splitlines()
              for link in re.findall(r"\]\(([^):\s]+)\)", prose_of(ROOT / name)) if not is_sound(ROOT / name, link)]
    if broken:
        sys.exit("\n".join(broken))


if __name__ == "__main__":
    main()
