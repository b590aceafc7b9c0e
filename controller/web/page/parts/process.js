// A recipe's statistics, one measurement at a time.

import { path } from "../api.js";
import { h } from "../dom.js";
import { StoredFeed } from "../feed.js";
import { count, dateAndTime, decimalsFor, fixed, percent, sentence } from "../format.js";
import { controlChart, histogram } from "./charts.js";
import { icon } from "./icons.js";
import { choice, empty, figure, panel } from "./panel.js";

const CHARTS = [["individuals", "Individuals"], ["subgroups", "X-bar / R"]];

export function processPanel(page, recipe) {
  const stored = new StoredFeed(1000, page.redraw);
  const chosen = { measurement: "", chart: "individuals" };
  let drawn = {};

  const choose = (what) => (value) => {
    chosen[what] = value;
    drawn = {};
    page.feed.refresh();
    page.redraw();
  };

  function content(report) {
    const { measurement } = report;
    if (!measurement) return panel("process", "Process", null, empty("No statistics yet", "They start with the first measured part."));
    const subgroups = chosen.chart === "subgroups" && measurement.xbar;
    const charts = subgroups ? [measurement.xbar, measurement.range] : [measurement.individuals];
    return panel("process", "Process",
      h(".buttons",
        report.names.length > 1 && choice("Measurement", report.names.map((name) => [name, name]), measurement.name, choose("measurement")),
        measurement.xbar && choice("Chart", CHARTS, chosen.chart, choose("chart"))),
      figures(report),
      h(".plots", h("div", controlCharts(report, subgroups, page.feed.now)), histogram(measurement)),
      h("ul.facts", remarks(report, charts)));
  }

  return {
    receive: (version) => stored.want(path`views/recipes/${recipe}/statistics?measurement=${chosen.measurement}`, version),
    show() {
      if (!stored.data) return panel("process", "Process", null, empty(sentence(stored.failure?.message ?? "")));
      // The charts are the bulk of the page, and change far less often than it is drawn.
      if (drawn.from !== stored.data) drawn = { from: stored.data, panel: content(stored.data) };
      return drawn.panel;
    },
  };
}

function decimalsOf({ unit, min, max, individuals }) {
  return decimalsFor(unit, [min, max, ...individuals.points.map(({ value }) => value)]);
}

function figures(report) {
  const { measurement } = report;
  const withUnit = (value, decimals) => [fixed(value, decimals), value != null && h("small", measurement.unit)];
  const index = (label) => figure(label, fixed(measurement[label.toLowerCase()], 2));
  return h("dl.figures",
    figure(`Yield of ${count(report.pass + report.fail, "part")}`, percent(report.yield)),
    figure("Values", measurement.count),
    figure("Mean", withUnit(measurement.mean, decimalsOf(measurement))),
    figure("Sigma", withUnit(measurement.sigma, decimalsOf(measurement) + 1)),
    ["Cp", "Cpk", "Pp", "Ppk"].map(index));
}

function controlCharts({ measurement, subgroup }, subgroups, now) {
  const [decimals, unit] = [decimalsOf(measurement), measurement.unit && `, ${measurement.unit}`];
  if (!subgroups) return controlChart("control", `${measurement.name}${unit}`, measurement.individuals, decimals, now, measurement);
  return [
    controlChart("control", `Means of ${subgroup}${unit}`, measurement.xbar, decimals, now),
    controlChart("control", `Ranges of ${subgroup}${unit}`, measurement.range, decimals, now),
  ];
}

function remarks({ measurement, rules, error, aborted }, charts) {
  const { note, change } = measurement;
  const broken = charts.flatMap(({ points }) => points.flatMap((point) => point.rules));
  const leftOut = [error && `${count(error, "run")} that ended in error`, aborted && count(aborted, "aborted run")].filter(Boolean);
  return [
    change && h("li.trouble", icon("warning"), h("span", changeText(change))),
    note && h("li", icon("dash"), h("span", `${sentence(note)}.`)),
    [...new Set(broken)].sort().map((rule) =>
      h("li", h("i.signal-key"), h("span", `Nelson rule ${rule}, at ${count(broken.filter((each) => each === rule).length, "point")}: ${rules[rule]}.`))),
    leftOut.length > 0 && h("li", icon("dash"), h("span", `Left out: ${leftOut.join(" and ")}.`)),
  ];
}

function changeText({ time, old_min: min, old_max: max, old_unit: unit, left_out: leftOut }) {
  const before = [min != null && `min ${min} ${unit}`, max != null && `max ${max} ${unit}`].filter(Boolean).join(", ") || "no limits";
  return `The limits changed at ${dateAndTime(time)} (before: ${before}). The figures start there, without ${count(leftOut, "earlier run")}.`;
}
