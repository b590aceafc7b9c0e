// A live value. One that cannot be trusted shows no number at all.

import { h } from "../dom.js";
import { NO_VALUE, sentence } from "../format.js";
import { icon } from "./icons.js";

const UNKNOWN = { value: null, unit: "", quality: "unknown", reason: "not known" };

/** The reading as it may be shown now. */
export const current = (page, reading) => (page.feed.lost ? { ...reading, ...UNKNOWN } : reading);

export function readingValue({ value, unit, quality }, write) {
  return h("span.reading", value == null ? NO_VALUE : [quality === "uncertain" && "? ", write(value), h("small", unit)]);
}

export function readingReason({ quality, reason }) {
  return quality !== "good" && h("span.reason", { title: reason }, icon(quality === "unknown" ? "dash" : "warning"), h("span", sentence(reason)));
}

export function deviceTrouble(page, { connected, problem }) {
  return !connected && !page.feed.lost && h(".device-lost", { role: "alert" }, icon("unplugged"), h("b", "Not connected"), sentence(problem));
}
