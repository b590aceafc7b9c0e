// The control chart and the histogram.

import { h } from "../dom.js";
import { dateAndTime, fixed, isBeyond, when } from "../format.js";
import { at, below, beside, curve, level, plot, scale, ticks, upright } from "./plot.js";

/** In percent of the height: the room that one label needs. */
const LABEL_ROOM = 8;

/** `limits` are the tolerance's, {min, max}, which apply to single values only. */
export function controlChart(name, caption, chart, decimals, now, limits = {}) {
  const { points, centre, lcl, ucl } = chart;
  if (!points.length) return plot(name, `${caption}: too few values`);
  const values = points.map(({ value }) => value);
  const y = scale([...values, lcl, ucl, ...withinReach(limits, scale([...values, lcl, ucl]))]).down;
  const x = (index) => (100 * (index + 0.5)) / points.length;
  const lines = [["tolerance", "Max", limits.max], ["tolerance", "Min", limits.min], ["control", "UCL", ucl], ["control", "LCL", lcl], ["centre", "Mean", centre]]
    .filter(([, , value]) => value != null && y(value) >= 0 && y(value) <= 100);
  const places = spreadOut(lines.map(([, , value]) => y(value)));
  return plot(name, caption,
    h("g", lines.map(([kind, , value]) => level(kind, y(value)))),
    h("g", lines.map(([kind, label, value], index) => beside(places[index], h(`tspan.${kind}`, `${label} `), fixed(value, decimals)))),
    curve(points.map(({ value }, index) => [x(index), y(value)])),
    h("g", points.map((point, index) => dot(point, x(index), y(point.value), decimals, limits))),
    below(0, when(points[0].time, now), "start"),
    below(100, when(points.at(-1).time, now), "end"));
}

/** Tolerance limits far from the values would flatten the chart, and are left out. */
function withinReach({ min, max }, { low, high }) {
  return [min, max].filter((limit) => limit != null && limit > low - (high - low) && limit < high + (high - low));
}

function spreadOut(places) {
  const moved = [];
  let free = -Infinity;
  for (const index of [...places.keys()].sort((a, b) => places[a] - places[b])) {
    moved[index] = Math.max(places[index], free);
    free = moved[index] + LABEL_ROOM;
  }
  return moved;
}

function dot({ value, part, time, rules }, x, y, decimals, limits) {
  const story = [part, fixed(value, decimals), dateAndTime(time), rules.length && `Nelson rule ${rules.join(", ")}`];
  const kind = isBeyond(value, limits) ? "beyond" : rules.length ? "signal" : "plain";
  return h("circle", { class: kind, cx: at(x), cy: at(y), r: kind === "plain" ? 2.5 : 5 }, h("title", story.filter(Boolean).join(" · ")));
}

export function histogram({ histogram: { edges, counts }, individuals, min, max, unit }) {
  const caption = unit ? `Histogram, ${unit}` : "Histogram";
  if (!counts.length) return plot("histogram", `${caption}: too few values`);
  const x = scale([...edges, ...withinReach({ min, max }, scale(edges))]);
  const tallest = Math.max(...counts);
  const bars = counts.map((number, index) => {
    const [from, to, height] = [edges[index], edges[index + 1], (88 * number) / tallest];
    const beyond = individuals.points.every(({ value }) => value < from || value >= to || isBeyond(value, { min, max }));
    const box = { x: at(x(from)), width: at(x(to) - x(from)), y: at(100 - height), height: at(height) };
    return h("rect.bin", { ...box, class: beyond && "beyond" }, h("title", `${number} from ${from} to ${to}`));
  });
  const limit = (label, value) => value != null && value > x.low && value < x.high &&
    h("g", upright("tolerance", x(value)), h("text.tolerance", { x: at(x(value)), y: -6, "text-anchor": "middle" }, label));
  const { values, decimals } = ticks(x, 5);
  return plot("histogram", caption, h("g", bars), limit("Min", min), limit("Max", max),
    h("g", values.map((value) => below(x(value), fixed(value, decimals)))));
}
