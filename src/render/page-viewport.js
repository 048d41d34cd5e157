// Pans and zooms the graph, and keeps the small map of it in step.
import { byId } from "./page-text.js";

// The graph's text has 14 px, so this keeps it above 11. The map is the overview.
const LEAST_ZOOM = 0.8;
const MOST_ZOOM = 2.5;
const ZOOM_STEP = 1.25;
const MAP_SIZE = 120;

const viewport = byId("viewport");
const map = byId("map");
let zoom = 1;
let size = { width: 1, height: 1 };

/**
 * The point of the graph that is at a point of the window.
 * @type {(x: number, y: number) => number[]}
 */
function pointAt(x, y) {
  const { left, top } = byId("extent").getBoundingClientRect();
  return [(x - left) / zoom, (y - top) / zoom];
}

function showMap() {
  const { left, top } = viewport.getBoundingClientRect();
  const [x, y] = pointAt(left, top);
  const view = { x, y, width: viewport.clientWidth / zoom, height: viewport.clientHeight / zoom };
  for (const [name, value] of Object.entries(view)) byId("map-view").setAttribute(name, String(value));
  map.toggleAttribute("hidden", view.width + 1 >= size.width && view.height + 1 >= size.height);
}

/** @param {number} wantedZoom */
function setZoom(wantedZoom) {
  zoom = Math.min(MOST_ZOOM, Math.max(LEAST_ZOOM, wantedZoom));
  byId("picture").style.transform = `scale(${zoom})`;
  Object.assign(byId("extent").style, { width: `${size.width * zoom}px`, height: `${size.height * zoom}px` });
  byId("zoom-out").ariaDisabled = String(zoom === LEAST_ZOOM);
  byId("zoom-in").ariaDisabled = String(zoom === MOST_ZOOM);
}

/**
 * What is at `around`, a point of the window, stays there. By default that is the viewport's middle.
 * @param {number} factor
 * @param {number[]} [around]
 */
function zoomBy(factor, around) {
  const { left, top, width, height } = viewport.getBoundingClientRect();
  const [x, y] = around ?? [left + width / 2, top + height / 2];
  const before = pointAt(x, y);
  setZoom(zoom * factor);
  const after = pointAt(x, y);
  viewport.scrollBy((before[0] - after[0]) * zoom, (before[1] - after[1]) * zoom);
  showMap();
}

/** @type {(x: number, y: number) => void} */
export function centreOn(x, y) {
  viewport.scrollTo(x * zoom - viewport.clientWidth / 2, y * zoom - viewport.clientHeight / 2);
  showMap();
}

/**
 * Takes a new graph, and shows as much of its width as stays legible.
 * @type {(width: number, height: number) => void}
 */
export function frame(width, height) {
  size = { width, height };
  Object.assign(byId("picture").style, { width: `${width}px`, height: `${height}px` });
  // Room for a scroll bar.
  setZoom(Math.min(1, (viewport.offsetWidth - 16) / width));
  const scale = MAP_SIZE / Math.max(width, height);
  map.setAttribute("viewBox", `0 0 ${width} ${height}`);
  map.setAttribute("preserveAspectRatio", "none");
  // A long chain would give a map too thin to hit.
  const [across, down] = [width, height].map((side) => `${Math.max(MAP_SIZE / 4, side * scale)}px`);
  Object.assign(map.style, { width: across, height: down });
}

viewport.addEventListener("scroll", showMap);
new ResizeObserver(showMap).observe(viewport);
byId("zoom-in").addEventListener("click", () => zoomBy(ZOOM_STEP));
byId("zoom-out").addEventListener("click", () => zoomBy(1 / ZOOM_STEP));
viewport.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
  if (ctrlKey || metaKey) return;
  if (key === "+" || key === "=") zoomBy(ZOOM_STEP);
  if (key === "-") zoomBy(1 / ZOOM_STEP);
});
// A pinch on a touchpad comes as the wheel with Ctrl.
viewport.addEventListener(
  "wheel",
  (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoomBy(Math.exp(-event.deltaY / 400), [event.clientX, event.clientY]);
  },
  { passive: false },
);

// A finger pans by scrolling, and needs no help. Buttons and scroll bars keep their own presses.
viewport.addEventListener("pointerdown", ({ target, pointerId, pointerType, button, offsetX, offsetY }) => {
  const isOnBar = target === viewport && (offsetX >= viewport.clientWidth || offsetY >= viewport.clientHeight);
  if (pointerType !== "mouse" || button !== 0 || isOnBar || target instanceof HTMLButtonElement) return;
  viewport.setPointerCapture(pointerId);
  viewport.classList.add("dragged");
});
viewport.addEventListener("pointermove", ({ pointerId, movementX, movementY }) => {
  if (viewport.hasPointerCapture(pointerId)) viewport.scrollBy(-movementX, -movementY);
});
viewport.addEventListener("lostpointercapture", () => viewport.classList.remove("dragged"));

/** @param {PointerEvent} event */
function followMap(event) {
  if (event.buttons !== 1) return;
  map.setPointerCapture(event.pointerId);
  const { left, top, width, height } = map.getBoundingClientRect();
  centreOn(((event.clientX - left) / width) * size.width, ((event.clientY - top) / height) * size.height);
}
map.addEventListener("pointerdown", followMap);
map.addEventListener("pointermove", followMap);
