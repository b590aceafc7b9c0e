// What stands between a recipe and its next run: readiness, mastering and the schedule.

import { h } from "../dom.js";
import { count, sentence, until, when } from "../format.js";
import { icon } from "./icons.js";
import { earlier } from "./verdict.js";

export function readiness(recipe, state, now) {
  if (state.kind === "offline") return [];
  const { mastering, last } = recipe;
  const unready = !recipe.ready && !recipe.busy && !mastering?.due && state.kind !== "unready";
  return [
    last && !state.result && earlier("Earlier", last, now),
    unready && line("barred", `Not ready: ${recipe.reason}`, "trouble"),
    mastering && masteringLine(mastering, state, now),
    recipe.scheduled && scheduleLine(recipe, now),
  ];
}

function line(shape, text, className) {
  return h("li", { class: className }, icon(shape), h("span", text));
}

function masteringLine({ due, reason, expires, parts_left: partsLeft }, state, now) {
  if (due) return line("master", state.kind === "unready" ? "Mastering due" : `Mastering due. ${sentence(reason)}`, "trouble");
  const limits = [expires && until(expires, now), partsLeft != null && `after ${count(partsLeft, "part")}`].filter(Boolean);
  return line("master", limits.length ? `Master again ${limits.join(" or ")}` : "Mastered");
}

function scheduleLine({ suspended, next_run: next }, now) {
  if (suspended) return line("clock", "Schedule suspended", "trouble");
  return line("clock", next ? `Next run ${when(next, now)}, ${until(next, now)}` : "No further run is scheduled");
}
