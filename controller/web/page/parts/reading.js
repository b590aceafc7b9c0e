// A live value. One that cannot be trusted shows no number at all.

import { h } from "../dom.js";
import { NO_VALUE, sentence } from "../format.js";
import { icon } from "./icons.js";

const UNKNOWN = { value: null, unit: "", quality: "unknown", reason: "not known", alarm: "", paused: false };

/** The reading as it may be shown now. */
export const current = (page, reading) => (page.feed.lost ? { ...reading, ...UNKNOWN } : reading);

export function readingValue({ value, unit, quality }, write) {
  return h("span.reading", value == null ? NO_VALUE : [quality === "uncertain" && "? ", write(value), h("small", unit)]);
}

/** What is wrong with the reading, or the alarm that it raises. */
export function readingReason({ quality, reason, alarm }) {
  const text = reason || alarm;
  return text && h("span.reason", { title: text }, icon(quality === "unknown" ? "dash" : "warning"), h("span", sentence(text)));
}

export function deviceTrouble(page, { connected, problem }) {
  return !connected && !page.feed.lost && h(".device-lost", { role: "alert" }, icon("unplugged"), h("b", "Not connected"), sentence(problem));
}
