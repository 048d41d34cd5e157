// The page as a whole: which goal, finding and view are chosen, and the lists that choose them.
import { Chooser } from "./page-chooser.js";
import { pickInGraph, showGraph, strikeInGraph } from "./page-graph.js";
import { hasStatements, lostBy, showStatements, showTicks, tickedOff } from "./page-statements.js";
import { byId, counted, element, fill, isMatch, linesOf, wanted, withCommas, written } from "./page-text.js";
import { OPEN_AT_FIRST, OPEN_AT_MOST, showTree } from "./page-tree.js";

/** @type {import("./page-text.js").Goal[]} */
const goals = [...document.querySelectorAll("script.goal")].map((it) => JSON.parse(it.textContent));

const state = {
  goal: 0,
  finding: 0,
  /** The line at the top of the graph or the tree. */
  root: 0,
  /** Beside statements the graph adds most. Alone, the tree is the easier read. */
  view: goals.some(hasStatements) ? "graph" : "tree",
  isWide: false,
};
const chosenGoal = () => goals[state.goal];
const chosenFinding = () => chosenGoal().findings[state.finding];

/** @type {(goal: typeof goals[0]) => number} */
const survivorsOf = (goal) => goal.findings.filter((it) => lostBy(goal, it).length === 0).length;
/** @type {(goal: typeof goals[0]) => boolean} */
const isAtStake = (goal) => tickedOff.size > 0 && hasStatements(goal);

const goalChooser = new Chooser(
  "goals",
  // Most headings of a page end alike, and the list is narrow.
  (number) => written(goals[number].texts[goals[number].heading].replace(/ is entailed\.$/, ""), true),
  (number) => {
    const goal = goals[number];
    const [total, left] = [goal.findings.length, isAtStake(goal) ? survivorsOf(goal) : goal.findings.length];
    const listed = goal.complete ? "" : " listed";
    if (left === total) return [hasStatements(goal) ? counted(total, "explanation") + listed : "", ""];
    return [`${withCommas(left)} of ${withCommas(total)}${listed} left`, left ? "survives" : "broken"];
  },
  (number) => showGoal(number),
);

const findingChooser = new Chooser(
  "findings",
  (number) => written(chosenGoal().findings[number].title, true),
  (number) => {
    const [goal, finding] = [chosenGoal(), chosenGoal().findings[number]];
    if (!isAtStake(goal)) return [goal.texts[finding.summary], ""];
    const lost = lostBy(goal, finding).length;
    return lost ? [`${withCommas(lost)} ticked off`, "broken"] : ["survives", "survives"];
  },
  (number) => showFinding(number),
);

/** What is left of the chosen goal's explanations. A list that is cut may lack some that survive. */
function survival() {
  const goal = chosenGoal();
  const [total, left] = [goal.findings.length, survivorsOf(goal)];
  const all = counted(total, goal.complete ? "explanation" : "listed explanation");
  if (left > 0) return `${withCommas(left)} of ${all} ${left === 1 ? "survives" : "survive"}.`;
  const none = total === 1 ? `The ${all.slice(2)} does not survive.` : `None of the ${all} survives.`;
  return goal.complete ? none : `${none} One that is not listed may.`;
}

function showWhatIf() {
  byId("what-if").hidden = tickedOff.size === 0;
  const sentences = isAtStake(chosenGoal()) ? [survival()] : [];
  if (goals.length > 1 && tickedOff.size > 0) {
    const lost = goals.filter((goal) => hasStatements(goal) && survivorsOf(goal) === 0).length;
    sentences.push(`Goals with no listed explanation left: ${withCommas(lost)} of ${withCommas(goals.length)}.`);
  }
  byId("survivors").textContent = sentences.join(" ");
  const buttons = [...tickedOff].map(([key, text]) => {
    const button = element("button", "", written(text));
    button.ariaLabel = button.title = `Put back ${text}`;
    button.addEventListener("click", () => putBack([key]));
    return button;
  });
  fill(byId("ticked-off"), buttons);
}

/** @param {string[]} putKeys */
function putBack(putKeys) {
  putKeys.forEach((key) => tickedOff.delete(key));
  afterTick();
  // The button that had the focus is gone.
  (tickedOff.size > 0 ? byId("restore") : byId("cited").querySelector("input"))?.focus({ preventScroll: true });
}

function strike() {
  const finding = chosenFinding();
  if (state.view === "graph" && finding?.nodes.length) strikeInGraph(new Set(lostBy(chosenGoal(), finding)));
}

function afterTick() {
  showTicks();
  showWhatIf();
  goalChooser.refresh();
  findingChooser.refresh();
  strike();
}

/** @param {number} root */
function descendTo(root) {
  state.root = root;
  showProof();
  (state.view === "graph" ? byId("viewport") : byId("tree").querySelector("summary"))?.focus();
}

function showProof(room = OPEN_AT_FIRST) {
  const [finding, isGraph] = [chosenFinding(), state.view === "graph"];
  const [hasRows, hasProof] = [finding?.rows.length > 0, finding?.nodes.length > 0];
  byId("statements").hidden = !finding || (hasProof && (!hasRows || state.isWide));
  byId("proof").hidden = !hasProof;
  if (!hasProof) return;
  byId("proof-title").textContent = byId("statements").hidden ? byId("title").textContent : "Derivation";
  byId("widen").hidden = !hasRows;
  byId("widen").ariaPressed = String(state.isWide);
  for (const view of ["graph", "tree"]) {
    byId(view).hidden = byId(`${view}-tools`).hidden = state.view !== view;
    byId(`as-${view}`).ariaPressed = String(state.view === view);
  }
  const lines = linesOf(chosenGoal(), finding);
  if (!isGraph) showTree(lines, state.root, room, descendTo);
  const isWhole = !isGraph || showGraph(lines, state.root, descendTo);
  strike();
  const remarks = [state.root ? "This starts below the goal." : "", isWhole ? "" : "Only the top is drawn."];
  byId("remark").textContent = remarks.join(" ").trim();
  byId("partial").hidden = isWhole && state.root === 0;
  byId("to-goal").hidden = state.root === 0;
}

/** @param {string} statement */
function pickStatement(statement) {
  if (state.view !== "graph") showView("graph");
  pickInGraph(statement);
}

/** @param {string} view */
function showView(view) {
  state.view = view;
  showProof();
}

/** @param {number} number */
function showFinding(number) {
  [state.finding, state.root] = [number, 0];
  findingChooser.select(number);
  const [goal, finding] = [chosenGoal(), chosenFinding()];
  byId("nothing").hidden = Boolean(finding);
  if (finding) {
    byId("title").textContent = `${finding.title}: ${goal.texts[finding.summary]}`;
    showStatements(goal, finding, { ticked: afterTick, pick: pickStatement });
  }
  showProof();
}

/**
 * The findings that the search leaves. If it is the heading that matches, it leaves them all.
 * @param {typeof goals[0]} goal
 */
function matchingFindings(goal) {
  const all = [...goal.findings.keys()];
  if (!wanted()) return all;
  const hits = goal.texts.map(isMatch);
  const [rows, steps] = [goal.rows, goal.steps].map((list) => list.map(([texts]) => texts.some((it) => hits[it])));
  /** @param {typeof goal.findings[0]} it */
  const isHit = (it) => it.rows.some((row) => rows[row]) || it.nodes.some(([step]) => steps[step]);
  return hits[goal.heading] ? all : all.filter((number) => isHit(goal.findings[number]));
}

/** @type {(numbers: number[], total: number) => string} */
const tallied = (numbers, total) =>
  wanted() ? `${withCommas(numbers.length)} of ${withCommas(total)} match` : withCommas(total);
/** @type {(numbers: number[], chosen: number) => number} */
const keptOrFirst = (numbers, chosen) => (numbers.includes(chosen) ? chosen : (numbers[0] ?? chosen));

/** @param {number} number */
function showGoal(number) {
  if (number !== state.goal) [state.goal, state.finding] = [number, 0];
  goalChooser.select(number);
  const goal = chosenGoal();
  document.title = goal.texts[goal.heading];
  byId("heading").replaceChildren(written(goal.texts[goal.heading], true));
  byId("closing").textContent = goal.texts[goal.closing];
  const numbers = matchingFindings(goal);
  byId("finding-list").hidden = goal.findings.length < 2;
  byId("matches").textContent = tallied(numbers, goal.findings.length);
  findingChooser.show(numbers);
  showWhatIf();
  showFinding(keptOrFirst(numbers, state.finding));
}

function search() {
  const numbers = [...goals.keys()].filter((number) => !wanted() || goals[number].texts.some(isMatch));
  byId("goal-count").textContent = tallied(numbers, goals.length);
  goalChooser.show(numbers);
  showGoal(keptOrFirst(numbers, state.goal));
}

if (goals.length > 0) {
  /** @type {Record<string, () => void>} */
  const buttons = {
    "as-graph": () => showView("graph"),
    "as-tree": () => showView("tree"),
    expand: () => showProof(OPEN_AT_MOST),
    collapse: () => showProof(0),
    restore: () => putBack([...tickedOff.keys()]),
    "to-goal": () => descendTo(0),
    widen: () => {
      state.isWide = !state.isWide;
      showProof();
    },
  };
  for (const [id, press] of Object.entries(buttons)) byId(id).addEventListener("click", press);
  byId("search").addEventListener("input", search);
  byId("human").addEventListener("change", () => showProof());
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target === byId("search")) return;
    event.preventDefault();
    byId("search").focus();
  });
  byId("goal-list").hidden = goals.length < 2;
  search();
} else {
  byId("heading").textContent = "There is no goal.";
}
