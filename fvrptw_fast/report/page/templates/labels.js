// Names on the map. The most important get room first, and one that finds none is left out.
const NEAR = [8];
const WITH_LEADER = [8, 20, 34, 50, 70, 95];
const SIDES = [[0, -1], [0, 1], [1, 0], [-1, 0], [0.7, -0.7], [-0.7, -0.7], [0.7, 0.7], [-0.7, 0.7]];
const PIXELS_FOR_A_NAME = 2500; // with less for each stop in view, only a chosen route has names
const FEW_NAMES = 30; // long leaders confuse among more
const MOST_NAMES = 400; // of one kind that are tried

let places = null;
let routes = [];
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "600 11px system-ui, sans-serif"; // as in map.css

function readRoutes() {
  places = JSON.parse(document.getElementById("places").textContent);
  routes = [...map.querySelectorAll("[data-route]")].map((group, index) => ({
    group,
    number: group.dataset.route,
    look: group.getAttribute("class"),
    stops: places.routes[index],
    whole: pointsOf(group.querySelectorAll(".way")),
    inner: pointsOf(group.querySelectorAll(".line")),
  }));
}

function pointsOf(ways) {
  const pairs = [...ways].flatMap((way) => way.getAttribute("d").match(/[\d.]+,[\d.]+/g) ?? []);
  return pairs.map((pair) => pair.split(",").map(Number));
}

function drawLabels(pixels) {
  const board = new Board(pixels);
  const inView = (list) => list.filter((place) => board.shows(place));
  const chosen = routes.find((route) => route.group.classList.contains("chosen"));
  const shown = chosen ? [chosen] : routes;
  const stops = inView(shown.flatMap((route) => route.stops));
  const hasRoom = chosen || stops.length * PIXELS_FOR_A_NAME <= pixels * pixels;
  const named = hasRoom ? stops.slice(0, MOST_NAMES) : [];

  for (const place of named) board.cover(board.at(place), 8, 8);
  for (const place of inView(Object.values(places.marks).flat())) board.cover(board.at(place), 12, 12);
  const nameMarks = (kind) => {
    for (const place of inView(places.marks[kind]).slice(0, MOST_NAMES)) {
      label(board, place, place[2], `of-${kind}`, WITH_LEADER);
    }
  };
  nameMarks("depot");
  nameMarks("absent");
  const hasFaintLegs = !chosen && document.body.classList.contains("many");
  drawArrows(board, shown, (route) => (hasFaintLegs && route.inner.length ? route.inner : route.whole));
  for (const route of shown) {
    const own = inView(route.stops);
    const fromMiddle = [...own.slice(own.length >> 1), ...own.slice(0, own.length >> 1)];
    fromMiddle.some((place) => label(board, place, `R${route.number}`, `badge ${route.look}`, NEAR));
  }
  for (const place of named) {
    const order = chosen ? `(${chosen.stops.indexOf(place) + 1}) \u2068${place[2]}\u2069` : place[2];
    label(board, place, order, "stop", WITH_LEADER.slice(0, named.length > FEW_NAMES ? 3 : 5));
  }
  if (hasRoom) nameMarks("skipped");
  const labels = document.getElementById("labels");
  labels.setAttribute("transform", `translate(${view.x} ${view.y}) scale(${1 / board.scale})`);
  labels.replaceChildren(...board.elements);
}

// Tries each side of the place at each of the `gaps`, and says whether one was free.
function label(board, place, text, look, gaps) {
  const [x, y] = board.at(place);
  const metrics = ruler.measureText(text);
  const width = metrics.width + 3;
  const height = Math.max(metrics.fontBoundingBoxAscent + metrics.fontBoundingBoxDescent, 13) + 1;
  for (const gap of gaps) {
    for (const [across, down] of SIDES) {
      const edge = [x + across * gap, y + down * gap];
      const centre = [edge[0] + (Math.sign(across) * width) / 2, edge[1] + (Math.sign(down) * height) / 2];
      if (!board.claim(centre, width, height)) continue;
      if (gap > NEAR[0]) board.add("path", { class: "leader", d: `M${x},${y}L${edge}` });
      for (let step = 0; step < gap; step += Board.CELL) board.cover([x + across * step, y + down * step], 1, 1);
      board.add("text", { class: look, x: centre[0], y: centre[1] }, text);
      return true;
    }
  }
  return false;
}
