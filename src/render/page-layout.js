// Places the boxes of a tree in layers. It knows nothing of the page.

/**
 * @typedef {object} Box
 * @property {number} width
 * @property {number} height
 * @property {number[]} children
 */

const GAP = { x: 16, y: 30 };
const MARGIN = 20;

/**
 * As Reingold and Tilford do it: subtrees are pushed together until their outlines meet. A place has
 * the middle of a box and its top.
 * @param {Box[]} boxes each before its children
 */
export function layOut(boxes) {
  const places = boxes.map(() => ({ x: 0, y: 0, layer: 0 }));
  /**
   * For each box, the left and the right edge of its subtree in each layer, from its own middle.
   * @type {number[][][]}
   */
  const outlines = [];
  for (const [box, { width, children }] of [...boxes.entries()].reverse()) {
    /** @type {number[][]} */
    const below = [];
    for (const child of children) {
      const overlaps = outlines[child].slice(0, below.length).map(([left], layer) => below[layer][1] - left);
      const x = below.length ? Math.max(...overlaps) + GAP.x : 0;
      outlines[child].forEach(([left, right], layer) => {
        below[layer] = [below[layer]?.[0] ?? left + x, right + x];
      });
      places[child].x = x;
    }
    // A chain runs straight down with its leaves beside it, so that it is read without panning sideways.
    const inner = children.filter((child) => outlines[child].length > 1);
    const under = inner.length ? inner : children;
    const middle = under.length ? (places[under[0]].x + places[under.at(-1)].x) / 2 : 0;
    for (const child of children) places[child].x -= middle;
    outlines[box] = [[-width / 2, width / 2], ...below.map((edges) => edges.map((edge) => edge - middle))];
  }

  // So far each box has its place beside its parent's.
  const heights = outlines[0].map(() => 0);
  places[0].x = MARGIN - Math.min(...outlines[0].map(([left]) => left));
  boxes.forEach(({ height, children }, box) => {
    const { x, layer } = places[box];
    heights[layer] = Math.max(heights[layer], height);
    for (const child of children) Object.assign(places[child], { x: x + places[child].x, layer: layer + 1 });
  });
  const tops = [MARGIN];
  for (const height of heights) tops.push(tops.at(-1) + height + GAP.y);
  for (const place of places) place.y = tops[place.layer];
  const width = places[0].x + Math.max(...outlines[0].map(([, right]) => right)) + MARGIN;
  return { places, width, height: tops.at(-1) - GAP.y + MARGIN, gap: GAP.y };
}
