// The address after "#" names the view, its filters and what is selected, so that
// it can be reloaded or sent to a colleague.

/**
 * @typedef {object} View
 * @property {HTMLElement} element
 * @property {(status: import("./links.js").Status) => Promise<void>} refresh
 */

export const viewName = () => location.hash.slice(2).split("?")[0];

const parameters = () => new URLSearchParams(location.hash.split("?")[1]);

/** @param {string} name */
export const parameter = (name) => parameters().get(name) ?? "";

/** Asks for the view to be refreshed now. */
export const refresh = () => void dispatchEvent(new Event("refresh"));

/**
 * Changes the view's parameters; an empty value removes one.
 * @param {Record<string, string>} changes
 */
export function setParameters(changes) {
  const next = parameters();
  for (const [name, value] of Object.entries(changes)) {
    if (value) next.set(name, value);
    else next.delete(name);
  }
  history.replaceState(null, "", `#/${viewName()}${next.size ? `?${next}` : ""}`);
  refresh();
}

/**
 * Ties a control to a parameter, and forgets the page of the list when it changes.
 * @template {HTMLInputElement | HTMLSelectElement} Control
 * @param {string} name
 * @param {Control} control
 */
export function filter(name, control) {
  const box = control instanceof HTMLInputElement && control.type === "checkbox" ? control : null;
  control.name = name;
  if (box) box.checked = parameter(name) === "true";
  else control.value = parameter(name);
  control.addEventListener("input", () => setParameters({ [name]: box ? (box.checked ? "true" : "") : control.value.trim(), after: "" }));
  return control;
}

/** @param {string} identity */
export const dialoguesOf = (identity) => `#/dialogues?${new URLSearchParams({ search: identity })}`;
