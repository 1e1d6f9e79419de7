// Small helpers for the document. Users' text only ever becomes text nodes.
export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Shows a dialog, and resolves to the value of the button that has closed it, or to "".
export function ask(dialog) {
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true }));
}

export function showError(message) {
  byId("error").hidden = !message;
  byId("error-text").textContent = asSentence(message);
}

// The server's errors begin in lower case, as they follow "Error:" in a terminal.
export function asSentence(message) {
  const beginsWithAFile = /^\S+\.\w+[:,]/.test(message);
  return beginsWithAFile ? message : message.charAt(0).toUpperCase() + message.slice(1);
}

// Returns a listener that shows any error of `action`, and clears the last one first.
export function guarded(action) {
  return async (event) => {
    showError("");
    try {
      await action(event);
    } catch (error) {
      showError(error.message);
    }
  };
}
