// Steps 4 to 6: the plan, changes to it, and the downloads. The server draws it, with the
// templates of a plan's own page, and `showPlan` comes from that page's scripts.
import { obstacle } from "./columns.js";
import { ask, byId, element, guarded } from "./dom.js";
import { addPlan, search } from "./search.js";
import { call, send } from "./server.js";
import { changed, save, sourceOf, work } from "./work.js";

const report = byId("report");
const current = () => work.plans.at(-1);
let shown = null; // the entry that is in the document
let isMoving = false;

function statusKey({ dataset }) {
  return dataset.stop ? current().view.ids[dataset.stop] : `route ${dataset.vehicle}`;
}

function showReport({ view }) {
  report.innerHTML = view.html; // in which the server has escaped all of the user's text
  document.body.classList.toggle("many", view.has_many_stops);
  byId("plan-name").textContent = view.plan.instance;
  byId("now").type = view.has_clock ? "time" : "text";
  byId("outcome-text").textContent = [view.verdict, view.plan.violations[0]?.message].join(" ");
  byId("outcome").className = `row ${report.querySelector(".verdict").className}`;
  showPlan();
}

export function showResult() {
  const entry = current();
  byId("result").hidden = !entry;
  byId("outcome").hidden = !entry || Boolean(work.job);
  if (!entry) return;
  if (entry !== shown) showReport(entry);
  shown = entry;
  byId("stale").hidden = JSON.stringify(entry.source) === JSON.stringify(sourceOf({ withTimes: true }));
  byId("undo").ariaDisabled = work.plans.length < 2;
  byId("now").value = work.now;
  for (const select of report.querySelectorAll("select")) {
    const isMarked = Object.hasOwn(work.statuses, statusKey(select));
    select.value = isMarked ? work.statuses[statusKey(select)] : "";
    select.classList.toggle("marked", isMarked);
  }
  const marks = Object.entries(work.statuses).map(([name, status]) => `${name}: ${status}`);
  byId("marked").textContent = marks.length ? `Marked: ${marks.join("; ")}` : "";
  byId("to-replan").hidden = !marks.length;
}

async function move(node) {
  if (isMoving || work.job) throw new Error("Wait until the last change is made.");
  const entry = current();
  const { view, source } = entry;
  const own = view.plan.routes.findIndex(({ stops }) => stops.some(({ customer }) => customer === view.ids[node]));
  const options = view.targets.map((name, index) => element("option", { value: index }, index === own ? `${name}, where it is` : name));
  byId("move-name").textContent = view.ids[node];
  byId("target").replaceChildren(...options);
  byId("target").selectedIndex = own === 0 && options.length > 1 ? 1 : 0;
  if (!(await ask(byId("move")))) return;

  const earlier = entry.earlier ?? view.plan;
  const members = { source, plan: view.plan, earlier, node, target: Number(byId("target").value) };
  isMoving = true;
  const moved = await call("move", members).finally(() => { isMoving = false; });
  if (entry !== current()) return;
  addPlan({ view: moved, source, earlier, statuses: { ...work.statuses } });
  if (moved.plan.routes.length < view.plan.routes.length) forgetVehicles();
  await changed();
  report.querySelector(`[data-move="${node}"]`)?.focus();
}

// When a route has gone, the others may have new numbers.
function forgetVehicles() {
  const { ids } = current().view;
  work.statuses = Object.fromEntries(Object.entries(work.statuses).filter(([name]) => ids.includes(name)));
}

async function download(ending) {
  const { view, source, earlier } = current();
  const response = await send("POST", "page/download", { source, plan: view.plan, earlier, ending });
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: `${view.plan.instance} plan${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

report.addEventListener("click", ({ target }) => {
  if (target.dataset.move) guarded(() => move(Number(target.dataset.move)))();
});
report.addEventListener("change", guarded(({ target }) => {
  const others = Object.entries(work.statuses).filter(([name]) => name !== statusKey(target));
  work.statuses = Object.fromEntries(target.value ? [...others, [statusKey(target), target.value]] : others);
  return changed();
}));
byId("undo").addEventListener("click", guarded(() => {
  if (work.plans.length < 2) return;
  work.statuses = work.plans.pop().statuses; // as they were before that plan was made
  return changed();
}));
byId("now").addEventListener("input", ({ target }) => {
  work.now = target.value;
  save();
});
byId("to-replan").addEventListener("click", () => byId("now").focus());
byId("replan").addEventListener("submit", guarded((event) => {
  event.preventDefault();
  if (obstacle()) throw new Error(obstacle());
  const { plan } = current().view;
  const { now, statuses, search: { alpha, objective } } = work;
  return search("replan", { plan, now, statuses, alpha: Number(alpha), objective }, plan);
}));
for (const button of document.querySelectorAll("[data-download]")) {
  button.addEventListener("click", guarded(() => download(button.dataset.download)));
}
byId("print").addEventListener("click", () => window.print());
