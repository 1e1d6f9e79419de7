// All of the planner's work, which the browser keeps, so that a reload loses nothing.
import { showError } from "./dom.js";

const blank = () => ({
  files: [], // each with its `name`, and its `data` in Base64
  isExample: false,
  log: null,
  columns: {}, // the roles that the planner has chosen, by a column's key
  fleet: {}, // the fields for whatever the files do not say
  search: { spread: "0.8,1,1.6", alpha: "0.9", objective: "cost", seconds: "" },
  reading: null, // what the server has made of the files
  plans: [], // each with its `view`, its `source` and the `earlier` plan; the last is shown
  statuses: {}, // that the planner has marked, by a stop's id or "route 2"
  now: "",
  job: null, // the search that is running
});

export const work = blank();

const database = new Promise((resolve, reject) => {
  const request = indexedDB.open("fvrptw", 1);
  request.onupgradeneeded = () => request.result.createObjectStore("work");
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

async function inStore(mode, action) {
  const transaction = (await database).transaction("work", mode);
  const request = action(transaction.objectStore("work"));
  transaction.commit(); // now, in case the page is about to be left
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

export async function restore() {
  Object.assign(work, await inStore("readonly", (store) => store.get("day")).catch(() => null));
}

export function save() {
  return inStore("readwrite", (store) => store.put(work, "day")).catch(() => {
    showError("This browser has no room to keep your work. Download the plan before you leave.");
  });
}

// Keeps the work, and has every step show it anew.
export async function changed() {
  await save();
  document.dispatchEvent(new Event("changed"));
}

export function clear() {
  Object.assign(work, blank(), { search: work.search });
  return changed();
}

// The files and how to read them, as the server takes that. Reading the columns needs no times.
export function sourceOf({ withTimes }) {
  const source = { files: work.files, columns: { ...work.columns }, ...work.fleet };
  if (!withTimes) return source;
  if (work.log) return { ...source, log: work.log };
  if (work.reading?.has_triangles || !work.search.spread) return source;
  return { ...source, spread: work.search.spread.split(",").map(Number) };
}

export async function upload(file) {
  const address = await new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () => reject(new Error(`${file.name}: it cannot be read; choose a file, not a folder`));
    reader.readAsDataURL(file);
  });
  return { name: file.name, data: address.split("base64,")[1] ?? "" };
}
