// The big sign. It shows a verdict only while that verdict can be taken for the part at hand.

import { h } from "../dom.js";
import { ago, sentence } from "../format.js";
import { JUST_MEASURED_MS, RECENT_MS } from "../timing.js";
import { icon } from "./icons.js";

const LOOKS = {
  pass: ["Pass", "tick"],
  fail: ["Fail", "cross"],
  error: ["Error", "warning"],
  aborted: ["Aborted", "stop"],
  none: ["Not judged", "dash"],
  skipped: ["Skipped", "barred"],
  running: ["Measuring", "turning"],
  refused: ["Not measured", "barred"],
  unknown: ["No answer", "warning"],
  unready: ["Not ready", "barred"],
  idle: ["No result yet", "dash"],
  offline: ["No connection", "unplugged"],
};

const kindOf = (result) => (result.verdict === "none" && result.error ? "skipped" : result.verdict);
export const partName = (part) => h("bdi", { class: !part && "unnamed" }, part || "No part number");

/** What the sign says. `attempt` is this screen's own latest scan, for as long as that outranks the last result. */
export function signState(recipe, feed, attempt = null) {
  const { last } = recipe;
  if (feed.lost) return { kind: "offline", note: attempt?.reason ?? "The verdict is not known", part: attempt?.part };
  if (attempt) return { kind: attempt.kind, part: attempt.part, note: attempt.reason };
  if (recipe.busy) return { kind: "running", part: recipe.part };
  const age = last ? feed.now - Date.parse(last.finished) : Infinity;
  if (!recipe.ready && age > JUST_MEASURED_MS) return { kind: "unready", note: recipe.reason };
  if (!last) return { kind: "idle" };
  return { kind: kindOf(last), part: last.part, note: explanation(last), result: last, old: age > RECENT_MS };
}

function explanation(result) {
  const named = (test) => result.measurements.filter(test).map(({ name }) => name).join(", ");
  if (result.error) return result.error;
  if (result.verdict === "fail") return ["Out of limits", named(({ verdict }) => verdict === "fail")].filter(Boolean).join(": ");
  if (result.verdict === "none") return "The recipe has no limits to check";
  const classes = result.measurements.filter((each) => each.class).map((each) => `${each.name}: ${each.class}`);
  return [isMarginal(result) && `Marginal: ${named(({ marginal }) => marginal)}`, ...classes].filter(Boolean).join(" · ");
}

const isMarginal = (result) => result.verdict === "pass" && result.measurements.some(({ marginal }) => marginal);

export function sign({ kind, part, note, result, old }, now) {
  const [word, shape] = LOOKS[kind];
  const looks = [kind, old && "old", word.length > 5 && "wordy", result && isMarginal(result) && "marginal"];
  // The key makes each new result a new element, which flashes: two passes in a row are seen to be two.
  return h(".sign", { key: result?.id ?? kind, class: looks.filter(Boolean).join(" "), "data-state": kind },
    h(".word", icon(shape), h("span", word)),
    h(".story",
      part != null && h(".part", partName(part)),
      h(".note", { title: note },
        result && h("span.age", { "aria-live": "off" }, ago(result.finished, now)),
        note && h("span.cause", sentence(note)))));
}

/** A verdict in small, for tables. */
export function badge(result) {
  const kind = kindOf(result);
  const [word, shape] = LOOKS[kind];
  const marginal = result.measurements ? isMarginal(result) : result.marginal;
  return h("span.badge", { class: marginal ? `${kind} marginal` : kind }, icon(shape), marginal ? "Marginal" : word);
}

/** An earlier result, in plain words. Only a fail stands out, since that part must not be missed. */
export function earlier(label, result, now) {
  return h("li.earlier", { class: result.verdict === "fail" && "failed" },
    h("span", `${label}: `, partName(result.part), ` · ${LOOKS[kindOf(result)][0].toLowerCase()} · ${ago(result.finished, now)}`));
}
