// One recipe: scan a part, see its verdict and measurements, and how the process is doing.

import { path } from "../api.js";
import { h } from "../dom.js";
import { bandRow } from "../parts/bands.js";
import { historyPanel } from "../parts/history.js";
import { icon } from "../parts/icons.js";
import { empty, heading, panel } from "../parts/panel.js";
import { processPanel } from "../parts/process.js";
import { readiness } from "../parts/readiness.js";
import { Runner } from "../parts/runner.js";
import { earlier, partName, sign, signState } from "../parts/verdict.js";

export function recipeView(page, name) {
  const runner = new Runner(page, name);
  const process = processPanel(page, name);
  const history = historyPanel(page, name);

  function receive({ recipe }) {
    const version = JSON.stringify([recipe.last?.id, recipe.next_run, recipe.measurements]);
    runner.receive(recipe);
    process.receive(version);
    history.receive(version);
  }

  function show({ recipe }) {
    const state = signState(recipe, page.feed, runner.attempt);
    return [
      heading(recipe.name, recipe.description, recipe.scheduled && page.mayOperate && scheduleButton(page, recipe)),
      h(".station", runPanel(page, recipe, state, runner), measurementsPanel(recipe, state)),
      recipe.measurements.length > 0 && process.show(),
      history.show(recipe.measurements),
    ];
  }

  return { section: "Overview", title: name, route: path`views/recipes/${name}`, everyMs: 200, receive, show };
}

function scheduleButton(page, { name, suspended }) {
  const onclick = () => page.request(path`recipes/${name}/schedule`, { suspended: !suspended });
  return h("button", { onclick, disabled: page.feed.lost }, icon("clock"), suspended ? "Resume schedule" : "Suspend schedule");
}

function runPanel(page, recipe, state, runner) {
  const { now, lost } = page.feed;
  const overtaken = !lost && runner.result && !runner.attempt && runner.result.id !== recipe.last?.id;
  return h("section.panel.run",
    scanForm(page, recipe, runner),
    h(".sign-holder", { "aria-live": "polite" }, sign(state, now), h("p.searching", "Searching results. A scan now is not measured.")),
    h("ul.facts",
      ["refused", "unknown"].includes(state.kind) && h("li", h("button", { onclick: () => runner.dismiss() }, "Dismiss")),
      overtaken && earlier("Last from this screen", runner.result, now),
      !page.mayOperate && h("li.earlier", "Sign in as an operator to run parts."),
      readiness(recipe, state, now)));
}

function scanForm(page, recipe, runner) {
  function onsubmit(event) {
    event.preventDefault();
    const field = event.target.elements.part;
    const part = field.value.trim();
    field.value = "";
    runner.submit(part);
  }
  // Scanners that end with CR LF press Enter twice. Only the button runs a part that has no number.
  const onkeydown = (event) => event.key === "Enter" && !event.target.value.trim() && event.preventDefault();
  const abort = () => page.request(path`recipes/${recipe.name}/abort`);
  const typing = { autocomplete: "off", autocapitalize: "none", autocorrect: "off", spellcheck: "false", enterkeyhint: "go" };
  return h("form.scan", { onsubmit },
    h("label", icon("scan"), h("input", { id: "part", "aria-label": "Part number", placeholder: "Scan or type a part number", ...typing, onkeydown })),
    h("button.primary", "Run"),
    h("button", { type: "button", onclick: abort, disabled: !recipe.busy || !page.mayOperate || page.feed.lost }, "Abort"));
}

/** Values show only beside their own verdict. At any other time the bands are empty. */
function measurementsPanel(recipe, { result }) {
  const measurements = result?.measurements.length ? result.measurements : recipe.measurements;
  return panel("measurements", "Measurements", h("span.quiet.part", result && partName(result.part)),
    measurements.length ? h("ul", measurements.map(bandRow)) : empty("This recipe measures nothing"));
}
