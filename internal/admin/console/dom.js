// Builds elements. Strings only ever become text nodes, never markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {"good" | "warn" | "bad" | "info" | "injected" | "idle"} Tone */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string | Record<string, string>} [attributes] a string is the class
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(typeof attributes === "string" ? { class: attributes } : attributes)) {
    element.setAttribute(name, value);
  }
  return fill(element, ...children);
}

/**
 * Replaces an element's children, leaving out the absent ones.
 * @template {Element} E
 * @param {E} element
 * @param {...Child} children
 */
export function fill(element, ...children) {
  element.replaceChildren(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
  return element;
}

/** @type {WeakMap<Element, string>} */
const drawn = new WeakMap();

/**
 * Fills an element unless its data are as before, so that a refresh disturbs
 * neither the focus nor selected text.
 * @param {Element} element
 * @param {unknown} data
 * @param {() => Child[]} draw
 */
export function update(element, data, draw) {
  const state = JSON.stringify(data);
  if (drawn.get(element) !== state) {
    drawn.set(element, state);
    fill(element, ...draw());
  }
}

/** @param {Tone} tone @param {string} text */
export const badge = (tone, text) => el("span", `badge ${tone}`, text);

/** @param {Tone} tone @param {...Child} children */
export const note = (tone, ...children) => el("div", `note ${tone}`, ...children);

/** @param {string} title @param {string} advice */
export const empty = (title, advice) => el("div", "empty", el("b", {}, title), advice);

/** @param {string | undefined} text */
export const mono = (text) => text && el("span", "mono", text);

/** @param {string} title @param {...Child} children */
export const section = (title, ...children) => el("section", "stack", el("h3", {}, title), ...children);

/** @param {Child[]} heading @param {...Child} children */
export const card = (heading, ...children) => el("section", "card", el("header", {}, ...heading), ...children);

/**
 * Lists names with their values, leaving out those that have none.
 * @param {Record<string, Child>} values
 */
export function facts(values) {
  const pairs = Object.entries(values).filter(([, value]) => value);
  return el("dl", "facts", ...pairs.flatMap(([name, value]) => [el("dt", {}, name), el("dd", {}, value)]));
}

/**
 * @param {string} label
 * @param {() => void} action
 * @param {Record<string, string>} [attributes]
 */
export function button(label, action, attributes = {}) {
  const element = el("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", action);
  return element;
}

/**
 * Lets the arrow keys, Home and End move the focus among an element's children.
 * @param {HTMLElement} list
 */
export function moveWithArrows(list) {
  list.addEventListener("keydown", (event) => {
    const at = /** @type {Element} */ (event.target);
    const next = {
      ArrowDown: at.nextElementSibling, ArrowUp: at.previousElementSibling,
      Home: list.firstElementChild, End: list.lastElementChild,
    }[event.key];
    if (at.parentElement === list && next instanceof HTMLElement) {
      event.preventDefault();
      next.focus();
    }
  });
}
