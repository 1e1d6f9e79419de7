// Step 3: how uncertain the times are, and the search with its progress.
import { obstacle } from "./columns.js";
import { byId, guarded } from "./dom.js";
import { Refusal, call, send } from "./server.js";
import { changed, sourceOf, upload, work } from "./work.js";

const POLL_SECONDS = 0.4;
const RETRY_MILLISECONDS = 2000;
const MOST_UNDONE = 30;
const form = byId("search");

export function addPlan(entry) {
  work.plans = [...work.plans.slice(-MOST_UNDONE), entry];
}

// Starts a search. Its plan joins the others, with the `earlier` one that it has come from.
export async function search(name, members, earlier = null) {
  if (work.job) throw new Error("A search is running. Stop it first.");
  const source = sourceOf({ withTimes: true });
  const { id } = await call(name, { source, ...members });
  work.job = { id, source, earlier };
  await changed();
  await followJob();
}

export async function followJob() {
  const { id, source, earlier } = work.job;
  showProgress({ status: "queued", progress: {} });
  byId("stop").focus();
  try {
    const job = await untilOver(id);
    if (job.status === "failed") throw new Error(job.error);
    if (work.job?.id !== id) return; // a new day has been started since
    addPlan({ view: job.result, source, earlier, statuses: work.statuses });
    work.statuses = {};
    byId("columns").open = false;
  } finally {
    if (work.job?.id === id) work.job = null;
    await changed();
  }
  byId("result-title").focus();
  byId("result-title").scrollIntoView();
}

// A server that does not answer is asked again. A reload breaks off a question too.
async function untilOver(id) {
  while (work.job?.id === id) {
    try {
      const job = await (await send("GET", `v1/jobs/${id}?wait=${POLL_SECONDS}`)).json();
      if (job.status === "done" || job.status === "failed") return job;
      showProgress(job);
    } catch (error) {
      if (error instanceof Refusal) throw error;
      byId("progress-text").textContent = error.message;
      await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
    }
  }
  return {};
}

function showProgress({ status, stopped, progress: { done, cost, seconds } }) {
  const bar = document.querySelector("progress");
  if (typeof done === "number") bar.value = done;
  else bar.removeAttribute("value");
  let text = "Getting ready. After an installation, that takes a minute or two.";
  if (status === "queued") text = "Waiting for its turn.";
  if (seconds !== undefined) text = `Searching for ${Math.round(seconds)} s. The best cost so far is ${cost?.toFixed(1) ?? "unknown"}.`;
  byId("progress-text").textContent = stopped ? "Stopping…" : text;
}

export function showSearch() {
  form.hidden = !work.files.length;
  const hasTriangles = Boolean(work.reading?.has_triangles);
  byId("has-triangles").hidden = !hasTriangles || Boolean(work.log);
  byId("spread").hidden = hasTriangles || Boolean(work.log);
  byId("no-log").hidden = Boolean(work.log);
  byId("has-log").hidden = !work.log;
  byId("log-name").textContent = work.log?.name ?? "";
  const { alpha } = form.elements;
  if (![...alpha.options].some(({ value }) => value === work.search.alpha)) {
    alpha.add(new Option(`as your file says (alpha ${work.search.alpha})`, work.search.alpha));
  }
  for (const [name, value] of Object.entries(work.search)) form.elements[name].value = value;
  byId("not-ready").textContent = obstacle();
  byId("plan").ariaDisabled = Boolean(obstacle() || work.job);
  byId("progress").hidden = !work.job;
}

form.addEventListener("change", guarded(async ({ target }) => {
  if (target.id === "log") {
    work.log = target.files.length ? await upload(target.files[0]) : null;
    target.value = "";
  } else {
    work.search[target.name] = target.value;
  }
  await changed();
}));
form.addEventListener("submit", guarded((event) => {
  event.preventDefault();
  if (obstacle()) throw new Error(obstacle());
  const { alpha, objective, seconds } = work.search;
  const limit = seconds ? Math.min(Number(seconds), work.reading.max_seconds) : null;
  return search("solve", { alpha: Number(alpha), objective, time_limit: limit });
}));
byId("drop-log").addEventListener("click", guarded(() => {
  work.log = null;
  return changed();
}));
byId("stop").addEventListener("click", guarded(() => send("POST", `v1/jobs/${work.job.id}/stop`)));
