#!/usr/bin/env python3
"""Works kbwhy's pages in headless Chromium, by keys and by mouse, in light and in dark.

With KBWHY_DATA set, it also works a goal of GALEN and one of GO.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from check_html_browser import Browser, chromium

ROOT = Path(__file__).resolve().parent.parent
WINDOW = (1440, 900)
SMALLEST_LABEL = 11
# WCAG 2 asks this of text, at level AA.
LEAST_CONTRAST = 4.5

HOSTILE = """
reach(n0).
[<script>window.ran=1</script>] reach(Y) :- reach(X), edge(X, Y).
#pred reach(X) :: "<img src=x> reaches @(X)".
"""
REAL_GOALS = {
    "galen": ("large/galen.ofn.gz", "MuscleOfHip SubClassOf ComponentOfSurfaceBodyStructure"),
    "go": ("as-published/go.obo.gz", "'FACT complex' SubClassOf GO:0044446"),
}


class Pages:
    """Writes pages, works them, and notes what is wrong."""

    def __init__(self, binary: str, browser: Browser, folder: Path, shots: Path | None) -> None:
        self.binary, self.browser, self.folder, self.shots = binary, browser, folder, shots
        self.name = ""
        self.failures: list[str] = []

    def kbwhy(self, arguments: list[str], program: str = "") -> str:
        return subprocess.run(
            [self.binary, *arguments],
            input=program,
            cwd=ROOT,
            capture_output=True,
            text=True,
            timeout=600,
            check=True,
        ).stdout

    def open(self, name: str, arguments: list[str], program: str = "") -> None:
        self.name, path = name, self.folder / f"{name}.html"
        path.write_text(self.kbwhy([*arguments, "--format", "html"], program))
        self.browser.resize(*WINDOW)
        self.browser.prefer("light")
        self.browser.open(path)
        self.browser.value(Path(__file__).with_suffix(".js").read_text() + "; null")

    def ask(self, probe: str, *arguments: object) -> Any:
        """Calls a function of check_html.js, once the page has settled."""
        return self.browser.value(f"nextFrame().then(() => {probe}(...{json.dumps(arguments)}))")

    def texts(self, selector: str) -> list[str]:
        return list(self.ask("texts", selector))

    def text(self, selector: str) -> str:
        return "".join(self.texts(selector))

    def click(self, selector: str, position: int = 0) -> None:
        x, y = self.ask("middleOf", selector, position)
        self.browser.mouse("mousePressed", x, y)
        self.browser.mouse("mouseReleased", x, y)

    def tab_to(self, selector: str) -> None:
        for _ in range(200):
            self.browser.press("Tab")
            if self.browser.value(f"document.activeElement.matches({json.dumps(selector)})"):
                return
        self.check(f"Tab reaches {selector}", False)

    def search(self, text: str) -> None:
        self.browser.press("/")
        self.browser.value("document.execCommand('selectAll'); document.execCommand('delete')")
        self.browser.press(*text)

    def check(self, what: str, holds: object) -> None:
        if not holds:
            self.failures.append(f"{self.name}: {what}")

    def check_look(self, state: str) -> None:
        for scheme in ("dark", "light"):
            self.browser.prefer(scheme)
            contrast = self.ask("leastContrast")
            self.check(f"{state}, {scheme}: contrast is {contrast}", contrast >= LEAST_CONTRAST)
            if self.shots:
                self.browser.screenshot(self.shots / f"{self.name}-{state}-{scheme}.png")
        size = self.ask("smallestLabel")
        self.check(f"{state}: a label has {size} px", size >= SMALLEST_LABEL)
        self.check(f"{state}: boxes keep apart", self.ask("overlappingBoxes") == 0)
        self.check(f"{state}: lines wrap", not self.ask("overflows"))

    def close(self) -> None:
        self.check("no markup ran", self.browser.value("!window.ran && !document.images.length"))
        fetched = self.browser.value("performance.getEntriesByType('resource').length")
        self.check("nothing was fetched", fetched == 0)
        self.check(f"the script failed: {self.browser.errors}", not self.browser.errors)
        self.browser.errors.clear()


def explanations(page: Pages, name: str, arguments: list[str]) -> None:
    """All that the page says of an ontology's explanations is compared with their JSON."""
    arguments = ["explain", *arguments, "--limit", "all"]
    result = json.loads(page.kbwhy([*arguments, "--format", "jsonl"]))
    sets = [{result["statements"][at]["text"] for at in it} for it in result["explanations"]]
    counts, total = Counter(text for it in sets for text in it), len(sets)
    shared = {text for text, count in counts.items() if count == total}
    page.open(name, arguments)
    page.check_look("first")
    page.check("keywords have colours", page.texts("#cited .axiom") and page.texts(".box .axiom"))
    page.check("what all share is shown once", sorted(page.texts(".shared .text")) == sorted(shared))
    page.check("and counted", not shared or f"all share {len(shared)} " in page.text("#overlap"))

    page.tab_to("#findings [role=option]")
    for number, chosen in enumerate(sets, 1):
        page.check("an arrow chooses", page.text("#title").startswith(f"Explanation {number}:"))
        own = dict(zip(page.texts(".own .text"), page.texts(".own .share"), strict=True))
        wanted = {text: f"{counts[text]} of {total}" for text in chosen - shared}
        page.check(f"explanation {number} says where it differs", own == wanted)
        drawn = page.browser.value("[...document.querySelectorAll('.box')].map((it) => it.title)")
        page.check(f"the graph has explanation {number} alone", set(drawn) - {""} == chosen)
        page.check("its labels are legible", page.ask("smallestLabel") >= SMALLEST_LABEL)
        page.browser.press("ArrowDown")

    page.tab_to(".own input")
    page.browser.press(" ")
    gone = page.text(".row.off .text")
    broken = [f"Explanation {number}" for number, it in enumerate(sets, 1) if gone in it]
    page.check("a tick breaks those with it", page.texts("#findings .broken > span") == broken)
    left = f"{total - len(broken)} of {total} explanations survive"
    page.check("the survivors are counted", page.text("#survivors").startswith(left))
    page.browser.press("Tab", "Enter")
    page.check("a statement is found in the graph", page.ask("isInGraphView", ".box.picked.undone"))
    page.check_look("ticked")
    if shared:
        page.click(".shared input")
        page.check("none survives a shared one", page.text("#survivors").startswith("None of"))
    page.click("#restore")
    page.check("all is put back", not page.texts(".broken, .off, .undone, #what-if"))

    pan_and_zoom(page)
    page.click("#widen")
    page.check_look("wide")
    page.click("#as-tree")
    page.check_look("tree")
    page.click("#widen")
    page.click("#as-graph")
    page.browser.resize(420, 800)
    page.check_look("narrow")


def pan_and_zoom(page: Pages) -> None:
    def root() -> Any:
        return page.ask("(() => document.querySelector('.box').getBoundingClientRect().toJSON())")

    before = root()
    page.tab_to("#viewport")
    page.browser.press(*"++++++")
    near = root()
    page.check("plus zooms in", near["width"] > 2 * before["width"])
    page.browser.value("document.querySelector('#viewport').scrollTo(0, 0)")
    # The graph has a margin, so no button is just below its top.
    x, y = page.ask("middleOf", "#viewport", 0)[0], root()["top"] - 10
    near = root()
    page.browser.mouse("mousePressed", x, y)
    for step in range(5):
        page.browser.mouse("mouseMoved", x - 10 * step, y)
    page.browser.mouse("mouseReleased", x - 40, y)
    page.check("a drag pans", abs(near["left"] - root()["left"] - 40) < 2)
    near = root()
    page.click("#map")
    page.check("the map pans", root()["left"] != near["left"])
    page.browser.press(*"-" * 12)
    for _ in range(12):
        page.click("#zoom-out")
    page.check("it zooms out", root()["width"] <= before["width"])
    page.check("to no less than is legible", page.ask("smallestLabel") >= SMALLEST_LABEL)


def diamonds(count: int) -> str:
    edges = (f"edge(n{i},{x}{i}). edge({x}{i},n{i + 1})." for i in range(count) for x in "ab")
    return HOSTILE + "\n".join(edges)


def cut_list(page: Pages) -> None:
    page.open("cut", ["explain", "-", "-q", "reach(n11)", "--limit", "1200"], diamonds(11))
    page.check("the cut is stated", "cut at the limit" in page.text("#closing"))
    page.check("only the listed share", "1,200 listed explanations" in page.text("#overlap"))
    page.check_look("first")
    page.tab_to("#findings [role=option]")
    page.browser.press("End")
    page.check("End chooses the last", page.text("#title").startswith("Explanation 1200:"))
    page.click(".shared input")
    page.check("others may survive", "not listed may" in page.text("#survivors"))
    page.click("#ticked-off button")
    page.check("a label stays text", "<script>window.ran=1<" in page.text("#cited"))

    page.search("EDGE(n3,a3)")
    page.check("search narrows the list", 0 < len(page.texts("#findings > *")) < 1000)
    page.check("search marks the graph", page.ask("isInGraphView", ".box mark"))
    page.click("#as-tree")
    page.check("search marks the tree", page.text("#tree mark") == "edge(n3,a3)")
    page.search("")
    page.click("#collapse")
    page.check("the tree collapses", len(page.texts("#tree summary")) == 1)
    page.click("#tree summary")
    page.check("a branch opens", len(page.texts("#tree summary")) == 2)
    page.click("#expand")
    page.check("the tree expands", not page.texts("#tree details:not([open])"))
    page.click("#human")
    page.check("sentences in the tree", "<img src=x> reaches n11" in page.text("#tree"))
    page.click("#as-graph")
    page.check("sentences in the graph", "<img src=x> reaches n11" in page.text("#boxes"))


def many_goals(page: Pages) -> None:
    chain = HOSTILE + "".join(f"edge(n{i},n{i + 1}).\n" for i in range(400))
    page.open("goals", ["explain", "-", "-q", "reach(X)"], chain)
    page.check("all goals are listed", len(page.texts("#goals > *")) == 401)
    page.search("reach(n400)")
    page.check("search finds a goal", page.text("#heading") == "reach(n400) is entailed.")
    page.check("a cut graph says so", "Only the top" in page.text("#remark"))
    page.click(".box button")
    page.check("and goes on", page.texts(".box")[0].startswith("reach(n25"))
    page.click("#to-goal")
    page.search("")
    page.click(".shared input", page.texts(".shared .text").index("edge(n100,n101)"))
    page.check("a tick holds for every goal", len(page.texts("#goals .broken")) == 300)
    page.check_look("ticked")


def other_commands(page: Pages) -> None:
    for name, arguments, words in [
        ("prove", ["prove", "datasets/drugs.dl", "-q", "q11(D)", "--neg"], "ACYP1"),
        ("why-not", ["why-not", "datasets/access.dl", "-q", "can_read(omar,wiki)"], "missing"),
        ("solve", ["solve", "datasets/opera.pl"], "opera"),
    ]:
        page.open(name, arguments)
        page.check("the tree is there", words in page.text("#tree"))
        page.check("there is nothing to tick", not page.texts("#cited input"))
        page.check_look("tree")
        page.click("#as-graph")
        page.check("the graph is there", words in page.text("#boxes"))
        page.check_look("graph")
        page.close()


HEART = ["datasets/ontologies/heart.ofn", "-q", "patient1 Type CardiacPatient"]


def real_input(data: Path, name: str) -> list[str]:
    file, goal = REAL_GOALS[name]
    return [str(data / "data/ontologies" / file), "-q", goal]


def take_picture(page: Pages, data: Path, path: Path) -> None:
    """GO, with one axiom ticked off."""
    goal = "'chloroplast large ribosomal subunit' SubClassOf 'ribosomal subunit'"
    page.open("picture", ["explain", real_input(data, "go")[0], "-q", goal])
    page.browser.resize(1360, 700)
    page.click("#findings [role=option]", 2)
    page.click(".own input")
    page.ask("nextFrame")
    page.browser.screenshot(path)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="the kbwhy to test")
    parser.add_argument("--chromium", default="chromium")
    parser.add_argument("--shots", type=Path, help="a folder for a screenshot of each state")
    parser.add_argument("--picture", type=Path, help="only take the README's screenshot, as this")
    options = parser.parse_args()
    data = Path(folder).resolve() if (folder := os.environ.get("KBWHY_DATA")) else None
    if options.picture and not data:
        parser.error("--picture shows GO, and needs KBWHY_DATA")
    if options.shots:
        options.shots.mkdir(parents=True, exist_ok=True)

    def ontology(name: str, arguments: list[str]) -> Callable[[Pages], None]:
        return lambda page: explanations(page, name, arguments)

    scenes = [ontology("heart", HEART), cut_list, many_goals, other_commands]
    scenes += [ontology(name, real_input(data, name)) for name in REAL_GOALS] if data else []
    with tempfile.TemporaryDirectory() as pages, chromium(options.chromium) as browser:
        page = Pages(str(options.binary.resolve()), browser, Path(pages), options.shots)
        if options.picture and data:
            take_picture(page, data, options.picture)
            return 0
        for scene in scenes:
            scene(page)
            page.close()
    real = "with GALEN and GO" if data else "without GALEN and GO, as KBWHY_DATA is not set"
    print("\n".join(page.failures) or f"The pages work ({real}).")
    return 1 if page.failures else 0


if __name__ == "__main__":
    sys.exit(main())
