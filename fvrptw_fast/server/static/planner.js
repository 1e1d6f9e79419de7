// Starts the planner's page. Each step shows `work`, and says when it has changed that.
import { readColumns, showColumns } from "./columns.js";
import { byId, guarded, showError } from "./dom.js";
import { showFiles } from "./files.js";
import { showResult } from "./plan.js";
import { followJob, showSearch } from "./search.js";
import { send } from "./server.js";
import { clear, restore, work } from "./work.js";
import "./tiles.js";

function show() {
  byId("clear").hidden = !work.files.length && !work.plans.length;
  showFiles();
  showColumns();
  showSearch();
  showResult();
}

document.addEventListener("changed", show);
byId("dismiss").addEventListener("click", () => showError(""));
byId("clear").addEventListener("click", guarded(async () => {
  if (work.plans.length && !confirm("Put away these files and their plans?")) return;
  const { job } = work;
  await clear();
  await readColumns();
  byId("files").focus();
  if (job) await send("POST", `v1/jobs/${job.id}/stop`);
}));

await restore();
byId("columns").open = !work.plans.length;
show();
if (work.job) guarded(followJob)();
if (work.files.length && !work.reading) guarded(() => readColumns({ filesAreNew: true }))();
