// A recipe's recent results, with filter and download.

import { path } from "../api.js";
import { h } from "../dom.js";
import { StoredFeed } from "../feed.js";
import { NO_VALUE, measured, sentence, when } from "../format.js";
import { FILTER_IDLE_MS } from "../timing.js";
import { icon } from "./icons.js";
import { choice, empty, panel, table } from "./panel.js";
import { badge, partName } from "./verdict.js";

const VERDICTS = [["", "All"], ["pass", "Pass"], ["fail", "Fail"], ["error", "Error"], ["aborted", "Aborted"]];
/** Where numbers have a decimal comma, so has the spreadsheet. */
const DECIMAL_COMMA = (0.5).toLocaleString().includes(",");
const FORMATS = [[DECIMAL_COMMA ? "csv-semicolon" : "csv", "CSV"], ["json", "JSON Lines"], ["dfq", "Q-DAS"]];
const MOST_COLUMNS = 8;

export function historyPanel(page, recipe) {
  const stored = new StoredFeed(500, page.redraw);
  const filter = { part: "", verdict: "", since: "", until: "" };
  /** The sequence number before which each page starts, back from the newest. */
  let pages = [];
  let idle;

  const query = (more) => new URLSearchParams(Object.entries({ ...filter, ...more }).filter(([, value]) => value));
  const route = path`recipes/${recipe}/results`;

  function turnTo(newPages) {
    pages = newPages;
    page.feed.refresh();
    page.redraw();
  }

  function narrow(name, value) {
    filter[name] = value;
    turnTo([]);
  }

  function field(name, label, attributes) {
    const restartIdle = ({ target }) => {
      clearTimeout(idle);
      idle = setTimeout(() => target.blur(), FILTER_IDLE_MS);
    };
    const oninput = (event) => (restartIdle(event), narrow(name, event.target.value.trim()));
    const onkeydown = ({ key, target }) => key === "Enter" && target.select();
    return h("label", h("span", label), h("input", { name, ...attributes, oninput, onkeydown, onfocus: restartIdle }));
  }

  function rows({ results, more }, names) {
    const filtered = Object.values(filter).some(Boolean);
    if (!results.length) return empty(filtered ? "No result matches the filter" : "No results yet");
    return h("div",
      table(["Time", "Part", "Verdict", ...names.map((name) => h("th.number", name)), "Started by"],
        results.map((result) => row(result, names, page.feed.now))),
      (more || pages.length > 0) && h(".pages",
        h("button", { disabled: !pages.length, onclick: () => turnTo(pages.slice(0, -1)) }, "Newer"),
        h("button", { disabled: !more, onclick: () => turnTo([...pages, results.at(-1).sequence]) }, "Older")));
  }

  return {
    receive: (version) => stored.want(`${route}?${query({ before: pages.at(-1) })}`, version),
    show: (measurements) => panel("history", "Results",
      h(".buttons", FORMATS.map(([format, label]) =>
        h("a.button", { href: `api/${route}/download?${query({ format })}`, download: true }, icon("download"), label))),
      h(".filters",
        field("part", "Part", { type: "search", placeholder: "Whole part number", autocomplete: "off" }),
        field("since", "From", { type: "date" }),
        field("until", "To", { type: "date" }),
        choice("Verdict", VERDICTS, filter.verdict, (verdict) => narrow("verdict", verdict))),
      stored.failure ? empty(sentence(stored.failure.message))
        : stored.data && rows(stored.data, measurements.slice(0, MOST_COLUMNS).map(({ name }) => name))),
  };
}

function row(result, names, now) {
  const cells = names.map((name) => result.measurements.find((measurement) => measurement.name === name));
  const explained = result.error && names.length > 0 && cells.every((cell) => cell?.value == null);
  return h("tr",
    h("td.quiet", when(result.finished, now)),
    h("td.part", partName(result.part)),
    h("td", { title: result.error }, badge(result)),
    explained ? h("td.why", { colspan: names.length }, sentence(result.error)) : cells.map(valueCell),
    h("td.quiet", [...new Set([result.user, result.via])].filter(Boolean).join(" · ")));
}

function valueCell(measurement) {
  if (measurement?.value == null) return h("td.number.quiet", NO_VALUE);
  const failed = measurement.verdict === "fail";
  return h("td.number", { class: failed && "beyond" }, failed && icon("cross"), measured(measurement), h("small", measurement.unit));
}
