"""Fails if the files of any folder in `src` import each other in a circle.

    python scripts/check_imports.py [SRC]

A folder's members are its files, `mod.rs` among them, and its subfolders. An import counts against
the file that defines the item, so a re-export neither makes a circle nor hides one.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

Name = tuple[str, ...]
NOT_CODE = re.compile(r"//[^\n]*|r(#+)\".*?\"\1|'\\?\"'|\"(?:\\.|[^\"\\])*\"", re.DOTALL)
USE = re.compile(r"^\s*(pub(?:\([\w: ]+\))? )?use ([^;]+);", re.MULTILINE)


def expanded(tree: str) -> Iterator[list[str]]:
    """The paths of `a::{b, c::{d, e as f}}`, each ending in the name that it binds."""
    prefixes = [""]
    for path, mark in re.findall(r"([^{},]*)([{},]|$)", tree):
        path = prefixes[-1] + path.strip()
        if mark == "{":
            prefixes.append(path)
            continue
        if path != prefixes[-1]:
            target, _, alias = path.removesuffix("::self").partition(" as ")
            yield [*target.split("::"), alias or target.split("::")[-1]]
        if mark == "}":
            prefixes.pop()


class Crate:
    def __init__(self, root: Path) -> None:
        self.bound: dict[Name, dict[str, list[str]]] = {}
        self.used: dict[Name, list[list[str]]] = {}
        for file in root.rglob("*.rs"):
            parts = file.relative_to(root).with_suffix("").parts
            if "tests" in parts or parts == ("main",):
                continue
            module = parts[:-1] if parts[-1] in ("mod", "lib") else parts
            code = NOT_CODE.sub("", file.read_text()).split("#[cfg(test)]\nmod tests {")[0]
            uses = [(public, it) for public, tree in USE.findall(code) for it in expanded(tree)]
            self.bound[module] = {it[-1]: it[:-1] for _, it in uses}
            code = re.sub(r"^.*\bmod \w+;|pub\(in [\w:]+\)", "", USE.sub("", code), flags=re.MULTILINE)
            paths = re.findall(r"(?<![\w.])(?<!::)\w+(?:::\w+)*", code)
            named = [it.split("::") for it in set(paths)]
            self.used[module] = [it[:-1] for public, it in uses if not public]
            self.used[module] += [it for it in named if len(it) > 1 or it[0] in self.bound[module]]

    def home(self, module: Name, path: list[str], hops: int = 0) -> Name:
        """The module that defines what `path` names inside `module`."""
        for at, name in enumerate(path):
            if name in ("crate", "kbwhy"):
                module = ()
            elif name == "super":
                module = module[:-1]
            elif (*module, name) in self.bound:
                module = (*module, name)
            elif name in self.bound[module] and hops < 9:
                return self.home(module, self.bound[module][name] + path[at + 1 :], hops + 1)
            elif name != "self":
                break
        return module

    def imports(self) -> dict[Name, dict[str, set[str]]]:
        """For each folder, which of its members each member imports from."""
        folders: dict[Name, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        for module, paths in self.used.items():
            for target in {self.home(module, path) for path in paths} - {module}:
                a, b = (*module, "mod"), (*target, "mod")
                depth = next(at for at, (x, y) in enumerate(zip(a, b)) if x != y)
                folders[module[:depth]][a[depth]].add(b[depth])
        return folders


def reached(imports: dict[str, set[str]], start: str) -> set[str]:
    seen: set[str] = set()
    pending = [start]
    while pending:
        new = imports.get(pending.pop(), set()) - seen
        seen |= new
        pending += new
    return seen


def main() -> None:
    root = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parent.parent / "src"
    circles = 0
    for folder, imports in sorted(Crate(root).imports().items()):
        below = {member: reached(imports, member) for member in imports}
        tangles = {frozenset(b for b in below[a] if a in below.get(b, ())) for a in below}
        for tangle in sorted(filter(None, tangles), key=sorted):
            circles += 1
            print(f"{Path('src', *folder)} has a circle:")
            for member in sorted(tangle):
                print(f"  {member} imports {', '.join(sorted(imports[member] & tangle))}")
    print(f"{circles} circles of imports")
    sys.exit(circles > 0)


if __name__ == "__main__":
    main()
