"""Records what a released kbwhy does, for `tests/released` to hold later ones to.

    python scripts/record_release.py KBWHY tests/released/COMMIT

The folder has the inputs and `commands.txt`. This adds the files that the commands write,
`results.jsonl` with each command's status and JSON, and `flags.json` with each command's flags.
"""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path


def run(kbwhy: Path, folder: Path, args: list[str], text: str = "") -> tuple[int, str]:
    done = subprocess.run([kbwhy, *args], cwd=folder, input=text, capture_output=True, text=True, check=False)
    return done.returncode, done.stdout


def result(kbwhy: Path, folder: Path, line: str) -> dict[str, object]:
    command, _, source = line.partition(" < ")
    args = shlex.split(command)
    status, out = run(kbwhy, folder, args, (folder / source).read_text() if source else "")
    objects = [json.loads(row) for row in out.splitlines()] if "jsonl" in args else []
    return {"args": args, "stdin": source or None, "status": status, "objects": objects}


def flags(kbwhy: Path, folder: Path) -> dict[str, list[str]]:
    listed = run(kbwhy, folder, ["--help"])[1].split("Commands:")[1].split("\n\n")[0]
    commands = [name for name in re.findall(r"^  (\S+)", listed, re.MULTILINE) if name != "help"]
    defined = re.compile(r"^ +(?:(-\w), )?(--[a-z-]+)", re.MULTILINE)
    pages = {name: run(kbwhy, folder, [name, "--help"])[1] for name in commands}
    return {
        name: sorted({flag for pair in defined.findall(page) for flag in pair if flag})
        for name, page in pages.items()
    }


def main() -> None:
    kbwhy, folder = Path(sys.argv[1]).resolve(), Path(sys.argv[2])
    lines = (folder / "commands.txt").read_text().splitlines()
    results = [result(kbwhy, folder, line) for line in lines if line and not line.startswith("#")]
    compact = (json.dumps(it, separators=(",", ":")) + "\n" for it in results)
    (folder / "results.jsonl").write_text("".join(compact))
    (folder / "flags.json").write_text(json.dumps(flags(kbwhy, folder)) + "\n")


if __name__ == "__main__":
    main()
