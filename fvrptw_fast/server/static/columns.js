// Step 2: how each column was read, and the planner's corrections.
import { asSentence, byId, element, guarded } from "./dom.js";
import { call } from "./server.js";
import { changed, sourceOf, work } from "./work.js";

const UNCHECKED = "unchecked";
let latest = 0; // the number of the last question, whose answer alone counts
let pending = false;
let shown = null; // the tables that are in the document

// The choices for a table are remembered under its headers, in any order.
const memoryOf = (table) => `roles of ${JSON.stringify(table.columns.map(({ key }) => key).sort())}`;
const tables = () => work.reading?.tables ?? [];
const isUnsettled = (column) => column.role === UNCHECKED && !(column.key in work.columns);

function remember() {
  for (const table of tables()) {
    const chosen = table.columns.filter(({ key }) => key in work.columns).map(({ key }) => [key, work.columns[key]]);
    if (chosen.length) localStorage.setItem(memoryOf(table), JSON.stringify(Object.fromEntries(chosen)));
    else localStorage.removeItem(memoryOf(table));
  }
}

function recalled(reading) {
  return Object.assign({}, ...reading.tables.map((table) => JSON.parse(localStorage.getItem(memoryOf(table)))));
}

// After an error, the tables that are known stay, so that a wrong choice can be taken back.
function inspect(knownTables) {
  const asked = call("inspect", { source: sourceOf({ withTimes: false }) });
  return asked.catch((error) => ({ tables: knownTables, totals: [], notices: [], error: error.message }));
}

export async function readColumns({ filesAreNew = false } = {}) {
  const number = ++latest;
  if (filesAreNew) Object.assign(work, { columns: {}, reading: null });
  pending = work.files.length > 0;
  await changed();
  if (!work.files.length) return;
  let reading = await inspect(tables());
  if (filesAreNew && number === latest) {
    work.columns = recalled(reading);
    const isRemembered = Object.keys(work.columns).length > 0;
    if (isRemembered) reading = await inspect(reading.tables);
    reading.isRemembered = isRemembered;
    if (reading.alpha) work.search.alpha = String(reading.alpha);
    byId("columns").open = true;
  }
  if (number !== latest) return;
  if (reading.kinds) { // a file without a kind has been replaced by a later one
    work.files = work.files.filter((_, index) => reading.kinds[index]);
    reading.kinds = reading.kinds.filter(Boolean);
  }
  work.reading = reading;
  pending = false;
  await changed();
}

// Returns why no plan can be made yet, or "" if one can.
export function obstacle() {
  if (pending || !work.reading) return "The files are being read…";
  const unsettled = tables().flatMap((table) => table.columns.filter(isUnsettled));
  if (unsettled.length) return `In step 2, say what this is: ${unsettled.map(({ header }) => header).join(", ")}.`;
  return work.reading.error ? "In step 2, something must be settled first." : "";
}

function roleChooser(column) {
  const options = column.choices.map(([role, meaning]) => element("option", { value: role }, `${role}: ${meaning}`));
  if (isUnsettled(column)) options.unshift(element("option", { value: "", disabled: true }, "Choose what it is…"));
  const select = element("select", { ariaLabel: `Meaning of ${column.header}` }, ...options);
  const chosen = work.columns[column.key];
  const isOffered = column.choices.some(([role]) => role === chosen);
  select.value = isUnsettled(column) ? "" : isOffered ? chosen : column.role;
  select.dataset.key = column.key;
  return select;
}

function tableOf({ kind, place, columns }) {
  const heads = ["Column", "Some of its values", "What it means", "Why"].map((text) => element("th", {}, text));
  const rows = columns.map((column) => element(
    "tr",
    { className: isUnsettled(column) ? "unsettled" : "" },
    element("th", {}, element("bdi", {}, column.header)),
    element("td", { className: "wide" }, ...column.values.flatMap((text, k) => [k ? " · " : "", element("bdi", {}, text)])),
    element("td", { className: "wide" }, roleChooser(column)),
    element("td", { className: "wide note" }, column.reason),
  ));
  const head = element("thead", {}, element("tr", {}, ...heads));
  const title = element("h3", {}, `The ${kind}, from `, element("bdi", {}, place));
  return [title, element("table", { className: "cards" }, head, element("tbody", {}, ...rows))];
}

function showTables() {
  const focused = document.activeElement.dataset.key;
  byId("tables").replaceChildren(...tables().flatMap(tableOf));
  [...byId("tables").querySelectorAll("select")].find(({ dataset }) => dataset.key === focused)?.focus();
}

export function showColumns() {
  const { reading } = work;
  byId("columns").hidden = !work.files.length;
  byId("columns-summary").textContent = pending ? "Reading…" : (reading?.totals ?? []).slice(0, 2).join("; ");
  byId("remembered").hidden = !reading?.isRemembered;
  if (reading !== shown) showTables();
  shown = reading;
  for (const input of byId("fleet").elements) {
    if (input !== document.activeElement) input.value = work.fleet[input.name] ?? "";
  }
  byId("reading-error").hidden = !reading?.error;
  byId("reading-error").textContent = asSentence(reading?.error ?? "");
  const lines = [...(reading?.totals ?? []), ...(reading?.notices ?? [])];
  byId("totals").replaceChildren(...lines.map((line) => element("li", {}, line)));
}

byId("tables").addEventListener("change", guarded(({ target }) => {
  work.columns[target.dataset.key] = target.value;
  remember();
  return readColumns();
}));
byId("forget").addEventListener("click", guarded(() => {
  work.columns = {};
  remember();
  return readColumns();
}));
byId("fleet").addEventListener("change", guarded(({ target }) => {
  const value = target.type === "number" ? target.valueAsNumber : target.value.trim();
  work.fleet[target.name] = target.value.trim() ? value : undefined;
  return readColumns();
}));
