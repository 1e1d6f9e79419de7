// Which square of the map is shown, and the gestures that change it.
const SIDE = 1000;
const WHOLE = { x: 0, y: 0, side: SIDE };
const SMALLEST_SIDE = 1;
const DRAG_PIXELS = 4;
const PAPER_PIXELS = 640;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
let map = null;
let view = WHOLE;
let frame = null;

function draw(pixels = map?.clientWidth) {
  cancelAnimationFrame(frame);
  if (!pixels) return; // as in a hidden frame
  map.setAttribute("viewBox", [view.x, view.y, view.side, view.side].join(" "));
  map.style.setProperty("--pixel", view.side / pixels);
  map.classList.toggle("zoomed", view.side < SIDE);
  map.classList.toggle("deep", view.side < SIDE / 30);
  drawLabels(pixels);
  map.dispatchEvent(new Event("drawn", { bubbles: true }));
}

function drawSoon() {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(() => draw());
}

function moveTo(x, y, side) {
  view = { x: clamp(x, 0, SIDE - side), y: clamp(y, 0, SIDE - side), side };
}

// What lies at `across` and `down`, which are shares of the view, stays there.
function zoom(factor, across = 0.5, down = 0.5) {
  const side = clamp(view.side / factor, SMALLEST_SIDE, SIDE);
  moveTo(view.x + across * (view.side - side), view.y + down * (view.side - side), side);
}

function pan(across, down) {
  moveTo(view.x + across * view.side, view.y + down * view.side, view.side);
}

function fit({ x, y, width, height }) {
  const side = clamp(1.4 * Math.max(width, height), SIDE / 8, SIDE);
  moveTo(x + (width - side) / 2, y + (height - side) / 2, side);
}

function sharesOf({ clientX, clientY }) {
  const box = map.getBoundingClientRect();
  return [(clientX - box.left) / box.width, (clientY - box.top) / box.height];
}

function onWheel(event) {
  if (event.deltaY >= 0 && view.side === SIDE) return; // the page scrolls on
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
  zoom(Math.exp(-clamp(pixels, -300, 300) / 300), ...sharesOf(event));
  drawSoon();
}

const pointers = new Map();
let wasDragged = false;

function onPointerDown(event) {
  if (event.isPrimary) pointers.clear();
  pointers.set(event.pointerId, sharesOf(event));
  wasDragged = pointers.size > 1;
}

function onPointerMove(event) {
  const before = pointers.get(event.pointerId);
  if (!before || !event.buttons) return;
  const now = sharesOf(event);
  const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  if (!wasDragged && apart(before, now) * map.clientWidth < DRAG_PIXELS) return;
  wasDragged = true;
  map.setPointerCapture(event.pointerId);
  pointers.set(event.pointerId, now);
  const other = [...pointers.values()].find((shares) => shares !== now);
  pan((before[0] - now[0]) / pointers.size, (before[1] - now[1]) / pointers.size);
  if (other) {
    const factor = apart(now, other) / apart(before, other) || 1;
    zoom(factor, (now[0] + other[0]) / 2, (now[1] + other[1]) / 2);
  }
  drawSoon();
}

for (const ending of ["pointerup", "pointercancel"]) {
  window.addEventListener(ending, (event) => pointers.delete(event.pointerId));
}

const KEYS = {
  "+": () => zoom(2),
  "=": () => zoom(2),
  "-": () => zoom(0.5),
  "0": () => zoom(0),
  ArrowLeft: () => pan(-0.2, 0),
  ArrowRight: () => pan(0.2, 0),
  ArrowUp: () => pan(0, -0.2),
  ArrowDown: () => pan(0, 0.2),
};

function press(key) {
  KEYS[key]();
  draw();
}

function onKeyDown(event) {
  if (!(event.key in KEYS) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  press(event.key);
}

function watchMap() {
  map = document.getElementById("map");
  view = WHOLE;
  map.addEventListener("wheel", onWheel, { passive: false });
  map.addEventListener("pointerdown", onPointerDown);
  map.addEventListener("pointermove", onPointerMove);
  map.addEventListener("click", (event) => wasDragged && event.stopPropagation());
  map.addEventListener("keydown", onKeyDown);
  for (const [id, key] of [["zoom-in", "+"], ["zoom-out", "-"], ["zoom-all", "0"]]) {
    document.getElementById(id).addEventListener("click", () => press(key));
  }
}

window.addEventListener("resize", drawSoon);
