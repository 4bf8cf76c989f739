"""Run clang-tidy on the translation units that hold the given files.

A unit that passed before with the same text, headers and checks is skipped.

Usage: tidy.py CACHE_FOLDER FILE...
"""

import hashlib
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def with_includes(path: Path, found: set[Path]) -> set[Path]:
    """The file and every header of ours that it reaches."""
    if path not in found and path.is_file():
        found.add(path)
        for name in re.findall(r'^#include "(.+)"', path.read_text(), flags=re.MULTILINE):
            with_includes(ROOT / name, found)
    return found


def fingerprint(path: Path, context: str) -> str:
    digest = hashlib.sha256(context.replace(str(ROOT), "").encode())
    for part in sorted(with_includes(path, set())):
        digest.update(part.read_bytes().replace(bytes(ROOT), b""))
    return digest.hexdigest()


def main() -> int:
    cache = Path(sys.argv[1])
    cache.mkdir(parents=True, exist_ok=True)
    database = json.loads((ROOT / "build/compile_commands.json").read_text())
    commands = {Path(entry["file"]): entry["command"] for entry in database}
    tool = subprocess.run(["clang-tidy", "--version"], capture_output=True, text=True, check=True).stdout
    checks = tool.splitlines()[0] + (ROOT / ".clang-tidy").read_text()

    wanted = {ROOT / name for name in sys.argv[2:]}
    contents = {unit: with_includes(unit, set()) & wanted for unit in commands}
    units = [unit for unit, files in contents.items() if files]
    units += wanted.difference(*contents.values())

    def passes(unit: Path) -> bool:
        stamp = cache / fingerprint(unit, checks + commands.get(unit, ""))
        if stamp.exists():
            return True
        command = ["clang-tidy", "-p", "build", "--quiet", "--extra-arg=-Wno-unknown-warning-option", str(unit)]
        result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
        if result.returncode == 0:
            stamp.touch()
        else:
            print(result.stdout or result.stderr, flush=True)
        return result.returncode == 0

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return 0 if all(list(pool.map(passes, units))) else 1


if __name__ == "__main__":
    sys.exit(main())
