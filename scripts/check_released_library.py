"""Compiles a released commit's library tests against today's library, and runs them.

    python scripts/check_released_library.py COMMIT

A program that was written against a release must keep working, and these are such programs.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# The test files that call the library, and the crates that they use.
TESTS = ["library", "chase", "enumerators", "proofs", "why_not", "asp"]
CRATES = ["kbwhy", "fastrand", "flate2", "num_bigint", "rayon", "serde_json", "tempfile"]


def built() -> tuple[dict[str, str], str]:
    """The compiled library of each crate, and the binary."""
    command = ["cargo", "test", "--no-run", "--test", "released", "--message-format", "json"]
    out = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True).stdout
    libraries, binary = {}, ""
    for message in map(json.loads, out.splitlines()):
        if message["reason"] != "compiler-artifact":
            continue
        name = message["target"]["name"]
        if name in CRATES and message["filenames"][0].endswith(".rlib"):
            libraries[name] = message["filenames"][0]
        if message["target"]["kind"] == ["bin"]:
            binary = message["executable"]
    return libraries, binary


def main() -> None:
    libraries, binary = built()
    externs = [f"--extern={name}={path}" for name, path in libraries.items()]
    with tempfile.TemporaryDirectory() as folder:
        archive = ["git", "archive", sys.argv[1], "tests", "datasets", "docs", "README.md"]
        files = subprocess.run(archive, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=files, check=True)
        env = {**os.environ, "CARGO_BIN_EXE_kbwhy": binary, "CARGO_MANIFEST_DIR": folder}
        search = f"dependency={Path(binary).parent / 'deps'}"
        for test in TESTS:
            rustc = ["rustc", "--test", "--edition=2024", "-Copt-level=1", "--cap-lints=allow"]
            source = [f"tests/{test}.rs", "-o", test, "-L", search]
            subprocess.run([*rustc, *externs, *source], cwd=folder, env=env, check=True)
            subprocess.run([f"./{test}", "--quiet"], cwd=folder, env=env, check=True)


if __name__ == "__main__":
    main()
