// What stands between a recipe and its next run: readiness, mastering and the schedule.

import { h } from "../dom.js";
import { count, duration, until, when } from "../format.js";
import { icon } from "./icons.js";
import { earlier } from "./verdict.js";

export function readiness(recipe, state, now) {
  if (state.kind === "offline") return [];
  const { mastering, last } = recipe;
  const unready = !recipe.ready && !recipe.busy && !mastering?.due && state.result;
  return [
    last && !state.result && state.kind !== "running" && earlier("Earlier", last, now),
    unready && line("barred", `Not ready: ${recipe.reason}`, "trouble"),
    mastering && masteringLine(mastering, now),
    recipe.scheduled && scheduleLine(recipe, now),
  ];
}

function line(shape, text, className) {
  return h("li", { class: className }, icon(shape), h("span", text));
}

function masteringLine({ due, expires, parts_left: partsLeft }, now) {
  if (due) return line("master", "Mastering due", "trouble");
  const limits = [expires && duration(Date.parse(expires) - now), partsLeft != null && count(partsLeft, "part")].filter(Boolean);
  return line("master", limits.length ? `Mastered for ${limits.join(" or ")}` : "Mastered");
}

function scheduleLine({ suspended, next_run: next }, now) {
  if (suspended) return line("clock", "Schedule suspended", "trouble");
  return line("clock", next ? `Next run ${when(next, now)}, ${until(next, now)}` : "No further run is scheduled");
}
