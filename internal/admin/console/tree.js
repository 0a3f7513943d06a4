// Decoded messages and records, as trees and as octets.

import { el } from "./dom.js";

/** @typedef {{text: string, children?: Branch[]}} Branch */

/** @param {Branch[]} branches */
export const tree = (branches) => el("div", "tree", ...branches.map(branch));

/** @param {Branch} node @returns {HTMLElement} */
function branch({ text, children }) {
  if (children?.length) return el("details", { open: "" }, el("summary", {}, text), ...children.map(branch));
  const name = /^[\w.[\]-]+:/.exec(text)?.[0] ?? "";
  return el("div", {}, name && el("span", "name", name), text.slice(name.length));
}

/**
 * Turns the members of a JSON object or array into branches.
 * @param {object} value
 * @returns {Branch[]}
 */
export function branchesOf(value) {
  return Object.entries(value).map(([key, member]) => {
    const name = Array.isArray(value) ? `[${key}]` : key;
    if (!isNested(member)) return { text: `${name}: ${member ?? "present"}` };
    if (Array.isArray(member) && !member.some(isNested)) return { text: `${name}: ${member.join(", ") || "none"}` };
    return { text: name, children: branchesOf(member) };
  });
}

/** @param {unknown} value @returns {value is object} */
const isNested = (value) => typeof value === "object" && value !== null;

const octetsPerLine = 16;

/** @param {string} hex in which "xx" is a hidden octet */
export function octets(hex) {
  const all = hex.match(/../g) ?? [];
  const lines = [];
  for (let at = 0; at < all.length; at += octetsPerLine) {
    const text = all.slice(at, at + octetsPerLine).join(" ");
    const runs = text.split(/(xx(?: xx)*)/).map((run) => (run.startsWith("x") ? el("span", "key", run) : run));
    lines.push(el("div", {}, el("span", "muted", `${at.toString(16).padStart(4, "0")}  `), ...runs));
  }
  return el("div", "octets", ...lines);
}
