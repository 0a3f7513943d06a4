// Forms that call the API and say what came of it.

import { el, fill, note } from "./dom.js";
import { reason } from "./format.js";
import { refresh } from "./place.js";

/** @typedef {import("./dom.js").Child} Child */

/** @param {string} label @param {HTMLElement} control @param {string} [layout] */
export const field = (label, control, layout = "") => el("label", `field ${layout}`, el("span", {}, label), control);

/** @param {string} name @param {Record<string, string>} [attributes] */
export const input = (name, attributes = {}) => el("input", { name, autocomplete: "off", spellcheck: "false", ...attributes });

/** @param {string} label */
export const searchBox = (label) => input("", { type: "search", placeholder: label, "aria-label": label });

/** @param {Record<string, string>} labels by value @param {Record<string, string>} attributes */
export const select = (labels, attributes) =>
  el("select", attributes, ...Object.entries(labels).map(([value, label]) => el("option", { value }, label)));

/**
 * Runs an action, and shows its result or its failure.
 * @param {HTMLElement} output
 * @param {() => Promise<Child | void>} action
 */
export async function attempt(output, action) {
  try {
    fill(output, (await action()) || null);
  } catch (error) {
    fill(output, note("bad", reason(error)));
  }
  output.hidden = !output.firstChild;
  refresh();
}

export const outputArea = () => el("div", { class: "result", role: "status", hidden: "" });

/**
 * @param {string} name
 * @param {string} verb the label of its button
 * @param {Child[]} fields
 * @param {(values: Record<string, string>) => Promise<Child | void>} submit
 */
export function form(name, verb, fields, submit) {
  const output = outputArea();
  const send = el("button", "primary", verb);
  const element = el("form", { class: "stack", name }, el("div", "fields", ...fields), el("div", "row", send), output);
  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (send.ariaBusy) return;
    send.ariaBusy = "true";
    output.hidden = true;
    const values = Object.fromEntries([...new FormData(element)].map(([key, value]) => [key, String(value)]));
    await attempt(output, () => submit(values));
    send.ariaBusy = null;
  });
  return element;
}
