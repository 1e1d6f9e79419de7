// A street map under the routes. Nothing is asked of its server until the planner turns it on.
// `map`, `view`, `places`, `SIDE` and `draw` come from the scripts of a plan's own page.
import { byId, element } from "./dom.js";

const SERVER = "https://tile.openstreetmap.org"; // as in server/page.py
const TILE_PIXELS = 256;
const DEEPEST = 19;
const MOST_TILES = 64;
const POLE = 85; // the latitude at which the tiles end

const columnAt = (lon, count) => Math.floor(((lon + 180) / 360) * count);
const lonOf = (column, count) => (column / count) * 360 - 180;
const latOf = (row, count) => (Math.atan(Math.sinh(Math.PI * (1 - (2 * row) / count))) * 180) / Math.PI;

function rowAt(lat, count) {
  const radians = (Math.min(Math.max(lat, -POLE), POLE) * Math.PI) / 180;
  return Math.floor(((1 - Math.asinh(Math.tan(radians)) / Math.PI) / 2) * count);
}

// Returns the attributes of an image for each tile in view.
function tilesInView() {
  const [west, north, east, south] = places.edges;
  const lonAt = (x) => west + (x / SIDE) * (east - west);
  const latAt = (y) => north + (y / SIDE) * (south - north);
  const xOf = (lon) => ((lon - west) / (east - west)) * SIDE;
  const yOf = (lat) => ((lat - north) / (south - north)) * SIDE;
  const degrees = lonAt(view.x + view.side) - lonAt(view.x);
  const zoom = Math.min(Math.max(Math.round(Math.log2((360 / degrees) * (map.clientWidth / TILE_PIXELS))), 0), DEEPEST);
  const count = 2 ** zoom;
  const tiles = [];
  for (let column = columnAt(lonAt(view.x), count); column <= columnAt(lonAt(view.x + view.side), count); column++) {
    for (let row = rowAt(latAt(view.y), count); row <= rowAt(latAt(view.y + view.side), count); row++) {
      const [x, y] = [xOf(lonOf(column, count)), yOf(latOf(row, count))];
      const [width, height] = [xOf(lonOf(column + 1, count)) - x, yOf(latOf(row + 1, count)) - y];
      const href = `${SERVER}/${zoom}/${((column % count) + count) % count}/${row}.png`;
      if (tiles.push({ href, x, y, width, height, preserveAspectRatio: "none" }) === MOST_TILES) return tiles;
    }
  }
  return tiles;
}

function svgElement(tag, attributes) {
  const made = document.createElementNS(map.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

function drawTiles() {
  byId("tiles-choice").hidden = !places.edges;
  if (!places.edges || !byId("tiles").checked) {
    byId("tile-layer")?.remove();
    byId("tile-credit")?.remove();
    return;
  }
  if (!byId("tile-layer")) {
    map.prepend(svgElement("g", { id: "tile-layer" }));
    const credit = { id: "tile-credit", href: "https://www.openstreetmap.org/copyright" };
    map.parentElement.querySelector("figcaption").append(element("a", credit, "Map © OpenStreetMap contributors"));
  }
  const loaded = new Map([...byId("tile-layer").children].map((image) => [image.getAttribute("href"), image]));
  byId("tile-layer").replaceChildren(...tilesInView().map((tile) => loaded.get(tile.href) ?? svgElement("image", tile)));
}

byId("tiles").checked = false; // a browser may restore it
byId("tiles").addEventListener("change", () => draw());
document.addEventListener("drawn", drawTiles);
