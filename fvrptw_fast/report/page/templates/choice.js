// Choosing a route marks it everywhere. Paper gets the whole map with nothing chosen.
let choice = null;

function mark(number) {
  document.body.classList.toggle("choosing", number !== null);
  for (const element of document.querySelectorAll("[data-route]")) {
    const isChosen = element.dataset.route === number;
    element.classList.toggle("chosen", isChosen);
    if (element.tagName === "BUTTON") element.setAttribute("aria-pressed", isChosen);
  }
}

function choose(number) {
  choice = number;
  mark(number);
  if (document.body.classList.contains("many")) {
    if (number === null) view = WHOLE;
    else fit(map.querySelector(".chosen .dots").getBBox());
  }
  draw();
}

function showUnserved(index) {
  const [x, y] = places.marks.absent[index];
  choose(null);
  fit({ x, y, width: 0, height: 0 });
  draw();
}

document.addEventListener("click", ({ target }) => {
  const link = target.closest("a");
  const owner = target.closest("[data-route]");
  if (link?.dataset.absent) showUnserved(link.dataset.absent);
  else if (owner && link?.hash) choose(owner.dataset.route);
  else if (owner && !owner.matches(".sheet")) choose(owner.dataset.route === choice ? null : owner.dataset.route);
  else if (target === map && choice) choose(null);
});
document.addEventListener("keydown", ({ key }) => key === "Escape" && map && choose(null));

let viewOnScreen = null;
window.addEventListener("beforeprint", () => {
  viewOnScreen ??= view;
  view = WHOLE;
  mark(null);
  draw(PAPER_PIXELS);
});
window.addEventListener("afterprint", () => {
  view = viewOnScreen ?? view;
  viewOnScreen = null;
  mark(choice);
  drawSoon();
});

// A wide, unseen copy of each line is easier to hit.
function widenLines() {
  for (const line of map.querySelectorAll(".line")) {
    const reach = line.cloneNode();
    reach.setAttribute("class", "reach");
    line.before(reach);
  }
}
