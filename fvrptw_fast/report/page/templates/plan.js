const map = document.getElementById("map");
const wholeMap = map.getAttribute("viewBox");
let chosen = null;

// Labels keep their size on the screen, whatever the zoom.
function scaleLabels() {
  map.style.setProperty("--pixel", `${map.viewBox.baseVal.width / map.clientWidth}px`);
}

function zoomTo(route) {
  const line = route && document.body.classList.contains("many") && map.querySelector(".chosen .dots");
  if (line) {
    const box = line.getBBox();
    const side = 1.3 * Math.max(box.width, box.height, 120);
    const corner = [box.x + (box.width - side) / 2, box.y + (box.height - side) / 2];
    map.setAttribute("viewBox", [...corner, side, side].join(" "));
  } else {
    map.setAttribute("viewBox", wholeMap);
  }
  scaleLabels();
}

function choose(route) {
  chosen = route;
  document.body.classList.toggle("choosing", route !== null);
  for (const element of document.querySelectorAll("[data-route]")) {
    const isChosen = element.dataset.route === route;
    element.classList.toggle("chosen", isChosen);
    if (element.tagName === "BUTTON") element.setAttribute("aria-pressed", isChosen);
  }
  zoomTo(route);
}

document.addEventListener("click", ({ target }) => {
  const owner = target.closest("[data-route]");
  if (owner && target.closest("a")) choose(owner.dataset.route);
  else if (owner && !owner.matches(".sheet")) choose(owner.dataset.route === chosen ? null : owner.dataset.route);
  else if (target === map) choose(null);
});
document.addEventListener("keydown", ({ key }) => key === "Escape" && choose(null));
window.addEventListener("resize", scaleLabels);
scaleLabels();
