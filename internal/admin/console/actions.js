// What a VLR's user can set off: an attach, a call, a text and a USSD session.

import { send } from "./api.js";
import { button, card, el, note } from "./dom.js";
import { field, form, input } from "./form.js";
import { plural, version } from "./format.js";
import { dialoguesOf, setParameters } from "./place.js";

/** @typedef {import("./dom.js").Child} Child */
/** @typedef {{imsi?: string, notes?: string[]}} Report */
/** @typedef {{from: string, text: string}} Turn */

/** @param {string} name @param {string} example */
const digits = (name, example) => input(name, { required: "", inputmode: "numeric", placeholder: example });
const imsiField = () => field("IMSI", digits("imsi", "001010000000001"));
/** @param {string} name */
const numberField = (name) => field("To MSISDN", digits(name, "447700900001"));
const senderField = () => field("From IMSI (optional)", input("from", { inputmode: "numeric", placeholder: "outside the network" }));

/** Drops the spaces and the plus sign of a pasted number. @param {string} text */
const tidy = (text) => text.replace(/[\s+]/g, "");

/** @param {string} text @param {Report} report @param {string} identity @param {import("./dom.js").Tone} [tone] */
const outcome = (text, report, identity, tone = "good") =>
  note(tone, [text, ...(report.notes ?? [])].join("\n"), " ", el("a", { href: dialoguesOf(report.imsi ?? identity) }, "See the dialogues"));

/** @param {Turn[]} turns */
export const conversation = (turns) => el("div", "stack",
  ...turns.map((turn) => el("div", turn.from === "handset" ? "turn own" : "turn", el("span", "muted", turn.from), turn.text)));

/** @param {Record<string, string>} values @returns {Promise<Child>} */
async function attach(values) {
  const imsi = tidy(values.imsi);
  /** @type {Report & {map_version?: number, inserts: number}} */
  const r = await send("POST", "/attach", { imsi, force: true });
  setParameters({ imsi });
  return outcome(`Attached in ${version(r.map_version)}, with ${plural(r.inserts, "insert")}.`, r, imsi);
}

/** @param {Record<string, string>} values @returns {Promise<Child>} */
async function call(values) {
  const msisdn = tidy(values.msisdn);
  /** @type {Report & {outcome: string, roaming_number?: string, forwarded_to?: string, forwarding_reason?: string}} */
  const r = await send("POST", "/call", { msisdn, from: tidy(values.from) });
  const how = r.forwarded_to ? `to ${r.forwarded_to} (${r.forwarding_reason ?? "no reason given"})` : `by roaming number ${r.roaming_number}`;
  return outcome(`The call was ${r.outcome} ${how}.`, r, msisdn);
}

/** @param {Record<string, string>} values @returns {Promise<Child>} */
async function text(values) {
  const to = tidy(values.to);
  /** @type {Report & {outcome: string, cause?: string, parts: number}} */
  const r = await send("POST", "/sms", { to, from: tidy(values.from), text: values.text });
  return outcome(`The text was ${r.outcome} in ${plural(r.parts, "part")}${r.cause ? `: ${r.cause}` : ""}.`, r, to, r.cause ? "warn" : "good");
}

/** @param {Record<string, string>} values @returns {Promise<Child>} */
async function ussd(values) {
  const imsi = tidy(values.imsi);
  const replies = values.replies ? values.replies.split(",").map((reply) => reply.trim()) : [];
  /** @type {Report & {turns: Turn[], unanswered?: boolean}} */
  const r = await send("POST", "/ussd", { imsi, text: values.text, replies });
  return el("div", "stack", conversation(r.turns),
    r.unanswered ? outcome("No reply was left for the last question.", r, imsi, "warn") : outcome("The session has ended.", r, imsi));
}

export function actionsCard() {
  const forms = {
    Attach: form("attach", "Attach", [imsiField()], attach),
    Call: form("call", "Call", [numberField("msisdn"), senderField()], call),
    Text: form("text", "Send", [numberField("to"), senderField(), field("Text", input("text", { required: "" }), "wide")], text),
    USSD: form("ussd", "Dial", [
      imsiField(), field("String", input("text", { required: "", placeholder: "*#100#" })),
      field("Replies (optional)", input("replies", { placeholder: "1, 2" })),
    ], ussd),
  };
  const tabs = Object.keys(forms).map((name) => button(name, () => choose(name), { name: `show-${name.toLowerCase()}` }));
  /** @param {string} chosen */
  function choose(chosen) {
    Object.entries(forms).forEach(([name, element], i) => {
      element.hidden = name !== chosen;
      tabs[i].ariaPressed = String(name === chosen);
    });
  }
  choose("Attach");
  const element = card(tabs, el("div", "body", ...Object.values(forms)));
  element.classList.add("actions");
  return {
    element,
    /** Fills the forms in for a visitor. @param {{imsi: string, msisdn?: string}} visitor */
    aim({ imsi, msisdn = "" }) {
      for (const control of element.querySelectorAll("input")) {
        control.value = { imsi, msisdn, to: msisdn }[control.name] ?? control.value;
      }
    },
  };
}
