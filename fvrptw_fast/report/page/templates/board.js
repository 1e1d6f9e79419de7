// The room on the map as it is shown, in pixels. What has claimed a box is never covered.
class Board {
  static CELL = 2;

  constructor(pixels) {
    this.pixels = pixels;
    this.scale = pixels / view.side;
    this.cells = Math.ceil(pixels / Board.CELL);
    this.taken = new Uint8Array(this.cells * this.cells);
    this.elements = [];
  }

  at([x, y]) {
    return [(x - view.x) * this.scale, (y - view.y) * this.scale];
  }

  shows(place) {
    return this.at(place).every((value) => value >= 0 && value <= this.pixels);
  }

  // For each row of cells under a box, where it starts and ends in `taken`.
  spans([x, y], width, height) {
    const first = (value) => clamp(Math.floor(value / Board.CELL), 0, this.cells);
    const end = (value) => clamp(Math.ceil(value / Board.CELL), 0, this.cells);
    const spans = [];
    for (let row = first(y - height / 2); row < end(y + height / 2); row++) {
      spans.push([row * this.cells + first(x - width / 2), row * this.cells + end(x + width / 2)]);
    }
    return spans;
  }

  cover(centre, width, height) {
    for (const [start, end] of this.spans(centre, width, height)) this.taken.fill(1, start, end);
  }

  // Covers the box if it is free and wholly in view.
  claim(centre, width, height) {
    const fits = (middle, size) => middle >= size / 2 && middle + size / 2 <= this.pixels;
    if (!fits(centre[0], width) || !fits(centre[1], height)) return false;
    const isTaken = ([start, end]) => this.taken.subarray(start, end).includes(1);
    if (this.spans(centre, width, height).some(isTaken)) return false;
    this.cover(centre, width, height);
    return true;
  }

  add(tag, attributes, text = "") {
    const element = document.createElementNS(map.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    this.elements.push(element);
  }
}
