// Step 1: the files.
import { readColumns } from "./columns.js";
import { byId, element, guarded } from "./dom.js";
import { call } from "./server.js";
import { upload, work } from "./work.js";

async function add(files) {
  const added = await Promise.all([...files].map(upload));
  if (!added.length) return;
  const names = added.map((file) => file.name);
  const kept = work.isExample ? [] : work.files.filter((file) => !names.includes(file.name));
  if (work.isExample) work.fleet = {};
  work.isExample = false;
  work.files = [...kept, ...added];
  await readColumns({ filesAreNew: true });
}

async function openExample(name) {
  const { files, ...fleet } = await call("example", { name });
  Object.assign(work, { files, fleet, log: null, isExample: true });
  await readColumns({ filesAreNew: true });
}

async function remove(file) {
  work.files = work.files.filter((other) => other !== file);
  byId("files").focus();
  await readColumns({ filesAreNew: true });
}

export function showFiles() {
  const entries = work.files.map((file, index) => {
    const button = element("button", { type: "button", ariaLabel: `Remove ${file.name}` }, "Remove");
    button.addEventListener("click", guarded(() => remove(file)));
    const kind = work.reading?.kinds?.[index];
    return element("li", {}, element("bdi", {}, file.name), kind ? `: the ${kind} ` : " ", button);
  });
  byId("file-list").replaceChildren(...entries);
}

byId("files").addEventListener("change", guarded(async ({ target }) => {
  const files = [...target.files];
  target.value = ""; // so that the same file can be chosen again
  await add(files);
}));
for (const button of document.querySelectorAll("[data-example]")) {
  button.addEventListener("click", guarded(() => openExample(button.dataset.example)));
}

// A file may be dropped anywhere, as the browser would otherwise leave the page for it.
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dropping");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
document.addEventListener("drop", guarded((event) => {
  document.body.classList.remove("dropping");
  if (event.target.id === "log") return; // which takes the file itself
  event.preventDefault();
  return add(event.dataTransfer.files);
}));
