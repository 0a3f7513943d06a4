// The Dialogues view: the latest ones, filtered, and one of them in full.

import { find, get } from "./api.js";
import { badge, button, el, empty, fill, mono, note, update } from "./dom.js";
import { searchBox, select } from "./form.js";
import { clock, count, duration, moment, plural, version } from "./format.js";
import { dialoguePanel, outcomeBadge, title } from "./ladder.js";
import { filter, parameter, refresh, setParameters } from "./place.js";
import { Table } from "./table.js";

/** @typedef {import("./ladder.js").Summary} Summary */
/** @typedef {{dialogues: Summary[], matched: number, held: number, since: string, sampling: boolean}} Page */

const outcomes = {
  "": "Any outcome", failed: "Any failure", fallback: "Fallbacks", fault: "Injected faults", ok: "OK", open: "Still open",
  error: "MAP error", rejected: "Rejected", refused: "Refused", aborted: "Aborted", timeout: "Timed out",
  unreachable: "Unreachable", shed: "Shed",
};

/** @type {import("./table.js").Column<Summary>[]} */
const columns = [
  { title: "Time", style: "muted", cell: (d) => clock(d.started_at) },
  { title: "Operation", cell: (d) => [direction(d), title(d), el("span", "muted", ` ${version(d.version)}`)] },
  { title: "Subscriber", cell: (d) => mono(d.imsi ?? (d.msisdn && `+${d.msisdn}`)) },
  { title: "Outcome", style: "wrap", cell: (d) => [outcomeBadge(d), d.fallbacks && fallbackBadge(d.fallbacks), d.faults && badge("injected", "fault")] },
  { title: "Took", style: "number muted", cell: (d) => (d.duration_ms ? duration(d.duration_ms) : "") },
];

/** @param {Summary} d */
const direction = (d) => el("span", { class: "muted", title: d.initiated ? "We began it" : "The peer began it" }, d.initiated ? "→ " : "← ");

/** @param {NonNullable<Summary["fallbacks"]>} list */
function fallbackBadge(list) {
  const retry = list.find((f) => f.from_version !== f.to_version);
  return badge("warn", retry ? `from v${retry.from_version}` : "fields lost");
}

/** @returns {import("./place.js").View} */
export function dialoguesView() {
  const table = new Table(columns, (d) => String(d.id), (id) => setParameters({ id }));
  const pause = button("Pause", () => {
    pause.ariaPressed = String(pause.ariaPressed !== "true");
    refresh();
  }, { "aria-pressed": "false", "aria-keyshortcuts": "p" });
  const sampling = note("warn", "Sampling: traffic is too heavy to keep every dialogue. The plots still count them all.");
  const nothing = el("div");
  const footer = el("footer");
  const detail = detailCard();
  /** @type {Page | undefined} */
  let page;
  let asked = "";
  sampling.hidden = true;

  return {
    element: el("div", "split",
      el("section", "card list dialogue-list",
        el("header", "filters", filter("search", searchBox("IMSI or MSISDN")), filter("operation", searchBox("Operation")),
          filter("outcome", select(outcomes, { "aria-label": "Outcome" })), pause),
        sampling, el("div", "scroll", table.element, nothing), footer),
      detail.element),

    async refresh() {
      const query = { search: parameter("search").replace(/^\+/, ""), operation: parameter("operation"), outcome: parameter("outcome") };
      const paused = pause.ariaPressed === "true";
      if (!page || !paused || asked !== JSON.stringify(query)) {
        page = /** @type {Page} */ (await get("/dialogues", query));
        asked = JSON.stringify(query);
      }
      const { dialogues, held, since } = page;
      table.show(dialogues, parameter("id"));
      sampling.hidden = !page.sampling;
      update(nothing, [dialogues.length, held > 0], () => [dialogues.length === 0 && (held
        ? empty("Nothing matches", "Dialogues that meet the filters will appear here as they happen.")
        : empty("No dialogues yet", "Each one will appear here as it happens."))]);
      update(footer, [page.matched, held, since, paused], () => [tally(/** @type {Page} */ (page)), paused && badge("info", "paused")]);
      await detail.show(parameter("id"));
    },
  };
}

/** @param {Page} page */
function tally({ dialogues, matched, held, since }) {
  const shown = dialogues.length < matched ? `The newest ${dialogues.length} of ` : "";
  const among = matched < held ? ` among the ${count(held)} held` : "";
  return `${shown}${plural(matched, "dialogue")}${among}. Recording since ${moment(since)}.`;
}

function detailCard() {
  const element = el("section", { class: "card detail", "aria-label": "The chosen dialogue" });
  /** @type {{id: string, panel: ReturnType<typeof dialoguePanel>} | undefined} */
  let open;
  return {
    element,
    /** One that has left the history stays on show. @param {string} id */
    async show(id) {
      const found = /** @type {import("./ladder.js").Detail | null} */ (id ? await find(`/dialogues/${encodeURIComponent(id)}`) : null);
      if (open?.id !== id) {
        open = found ? { id, panel: dialoguePanel(found.id) } : undefined;
        fill(element, ...(open?.panel.parts ?? [id
          ? empty("That dialogue is gone", "Newer ones have taken its place in the history.")
          : empty("Choose a dialogue", "See its ladder and every field and octet, or save it as a pcap.")]));
      }
      if (found) open?.panel.show(found);
    },
  };
}
