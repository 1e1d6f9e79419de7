// Arrows along the routes, wherever there is room.
const ARROW_PIXELS = 11;
const ARROWS_APART = 110;
const PIXELS_FOR_AN_ARROW = 2500;

function drawArrows(board, routes, lineOf) {
  const stretches = routes.map((route) => stretchesInView(board, lineOf(route)));
  const lengths = stretches.map((parts) => parts.reduce((sum, part) => sum + part.length, 0));
  const most = board.pixels ** 2 / PIXELS_FOR_AN_ARROW;
  const apart = Math.max(ARROWS_APART, lengths.reduce((a, b) => a + b, 0) / most);
  routes.forEach((route, index) => {
    let due = Math.min(apart / 2, lengths[index] / 4);
    for (const { start, heading, length } of stretches[index]) {
      while (due < length) {
        const centre = [start[0] + due * heading[0], start[1] + due * heading[1]];
        const isFree = board.claim(centre, ARROW_PIXELS, ARROW_PIXELS);
        if (isFree) {
          const transform = `matrix(${heading} ${-heading[1]},${heading[0]} ${centre})`;
          board.add("path", { class: `arrow ${route.look}`, d: "M6 0L-5 5L-2 0L-5-5Z", transform });
        }
        due += isFree ? apart : ARROW_PIXELS / 2;
      }
      due -= length;
    }
  });
}

// The straight parts of a line, cut to the board.
function stretchesInView(board, points) {
  const stretches = [];
  for (let index = 1; index < points.length; index++) {
    const from = board.at(points[index - 1]);
    const to = board.at(points[index]);
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    const heading = [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
    let enters = 0;
    let leaves = length;
    for (const axis of [0, 1]) {
      const edges = [-from[axis] / heading[axis], (board.pixels - from[axis]) / heading[axis]];
      enters = Math.max(enters, Math.min(...edges));
      leaves = Math.min(leaves, Math.max(...edges));
    }
    if (enters < leaves) {
      const start = [from[0] + enters * heading[0], from[1] + enters * heading[1]];
      stretches.push({ start, heading, length: leaves - enters });
    }
  }
  return stretches;
}
