// The Traffic view: rate, errors and latency over the last five minutes.

import { get } from "./api.js";
import { card, el, fill } from "./dom.js";
import { count, duration } from "./format.js";

/**
 * @typedef {{dialogues: number, errors: number, refused: number, failures: number, faults: number, p50_ms?: number, p99_ms?: number}} Point
 * @typedef {{key: keyof Point, label: string, tone: import("./dom.js").Tone}} Line
 * @typedef {{title: string, lines: Line[], format: (value: number) => string, scale: (values: number[]) => Scale}} Plot
 * @typedef {{ticks: number[], height: (value: number) => number}} Scale ticks are evenly spaced from the top; height is 0 to 1
 */

/** The spans of the time axis in seconds. The first that holds the series is used. */
const spans = [60, 120, 300];

/** @type {Plot[]} */
const plots = [
  { title: "Dialogues a second", format: count, scale: linear, lines: [{ key: "dialogues", label: "finished", tone: "info" }] },
  {
    title: "Errors a second", format: count, scale: linear,
    lines: [
      { key: "faults", label: "injected faults", tone: "injected" }, { key: "refused", label: "refused", tone: "idle" },
      { key: "errors", label: "MAP errors", tone: "warn" }, { key: "failures", label: "other failures", tone: "bad" },
    ],
  },
  {
    title: "Time that a dialogue takes", format: duration, scale: logarithmic,
    lines: [{ key: "p99_ms", label: "99th percentile", tone: "warn" }, { key: "p50_ms", label: "median", tone: "info" }],
  },
];

/** @returns {import("./place.js").View} */
export function trafficView() {
  const tiles = el("div", "tiles");
  const areas = plots.map(() => el("div", "plot"));
  const cards = plots.map((plot, i) =>
    card([el("h2", "grow", plot.title), ...plot.lines.map((line) => el("span", `legend muted ${line.tone}`, line.label))], areas[i]));
  return {
    element: el("div", "page stack", tiles, ...cards),
    async refresh(status) {
      /** @type {Point[]} */
      const points = await get("/series");
      fill(tiles, ...Object.entries(headlines(points, status.open_dialogues)).map(([name, value]) =>
        el("div", "card tile", el("span", "muted", name), el("b", {}, value))));
      plots.forEach((plot, i) => fill(areas[i], ...draw(plot, points)));
    },
  };
}

/** @param {Point[]} points @param {number} open */
function headlines(points, open) {
  const recent = points.slice(-10);
  /** @param {keyof Point} key */
  const sum = (key) => recent.reduce((total, point) => total + (point[key] ?? 0), 0);
  const all = sum("dialogues");
  return {
    "Rate, last 10 s": `${count(Number((all / (recent.length || 1)).toPrecision(3)))}/s`,
    "Failed, last 10 s": all ? `${Number((100 * (sum("errors") + sum("failures")) / all).toFixed(1))}%` : "–",
    "Worst p99, last 10 s": all ? duration(Math.max(...recent.map((point) => point.p99_ms ?? 0))) : "–",
    "Open dialogues": count(open),
  };
}

/** Runs from zero to a round number that has a round half. @param {number[]} values @returns {Scale} */
function linear(values) {
  const peak = Math.max(2, ...values);
  const unit = 10 ** Math.floor(Math.log10(peak));
  const top = unit * ([1, 2, 4, 6, 8].find((n) => n * unit >= peak) ?? 10);
  return { ticks: [top, top / 2, 0], height: (value) => value / top };
}

/** Shows a median of microseconds below a tail of seconds. @param {number[]} values @returns {Scale} */
function logarithmic(values) {
  const powers = values.length ? values.map(Math.log10) : [0];
  const top = Math.ceil(Math.max(...powers));
  const decades = Math.max(2, top - Math.floor(Math.min(...powers)));
  return {
    ticks: Array.from({ length: decades + 1 }, (_, i) => 10 ** (top - i)),
    height: (value) => 1 - (top - Math.log10(value)) / decades,
  };
}

/** @param {string} tag @param {Record<string, string>} attributes */
function shape(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

/** @param {Plot} plot @param {Point[]} points */
function draw(plot, points) {
  const span = spans.find((seconds) => seconds >= points.length) ?? points.length;
  const values = points.flatMap((point) => plot.lines.map((line) => point[line.key] ?? 0)).filter(Boolean);
  const peak = Math.max(0, ...values);
  const scale = plot.scale(values);
  const svg = shape("svg", { viewBox: `0 0 ${span} 100`, preserveAspectRatio: "none", role: "img", "aria-label": `${plot.title}: at most ${plot.format(peak)}` });
  svg.append(shape("path", { class: "grid", d: scale.ticks.map((tick) => `M0 ${100 - 100 * scale.height(tick)}H${span}`).join("") }));
  for (const { key, tone } of plot.lines.filter((line) => points.some((point) => point[line.key]))) {
    const d = trace(points.map((point) => point[key]), span, scale);
    if (plot.lines.length === 1) svg.append(shape("path", { class: `area ${tone}`, d: `${d}V100H${span - points.length + 1}Z` }));
    svg.append(shape("path", { class: tone, d }));
  }
  return [
    el("div", "scale", ...scale.ticks.map((value) => el("span", {}, plot.format(value)))), svg,
    peak === 0 && el("p", "quiet", "None in this time"),
    el("div", "times", el("span", {}, `${span} s ago`), el("span", {}, `${span / 2} s ago`), el("span", {}, "now")),
  ];
}

/**
 * The path of a line that ends at the right edge, and breaks where there is no value.
 * @param {(number | undefined)[]} values @param {number} span @param {Scale} scale
 */
function trace(values, span, scale) {
  return values.map((value, i) => {
    if (value === undefined) return "";
    const place = `${span - values.length + 1 + i} ${(100 - 100 * scale.height(value)).toFixed(2)}`;
    return values[i - 1] === undefined ? `M${place}h0` : `L${place}`;
  }).join("");
}
