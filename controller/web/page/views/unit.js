// A unit's 16 frames, live, with a trace of one of them for setting up its gauges.

import { path } from "../api.js";
import { h } from "../dom.js";
import { NO_VALUE, fixed } from "../format.js";
import { icon } from "../parts/icons.js";
import { figure, heading, panel } from "../parts/panel.js";
import { below, beside, curve, level, plot, scale, ticks } from "../parts/plot.js";
import { current, deviceTrouble, readingReason, readingValue } from "../parts/reading.js";

const TRACE_MS = 30_000;
/** Samples further apart than this are not joined. */
const GAP_MS = 2000;
const LEAST_SPAN_MM = 0.001;
const millimetres = (value) => fixed(value, 4);

export function unitView(page, name) {
  let chosen = 0;
  let samples = [];

  function receive({ unit }) {
    const time = performance.now();
    if (time - samples.at(-1)?.time > GAP_MS) samples.push({ time, values: [] });
    samples.push({ time, values: unit.frames.map(({ value, quality }) => (quality === "good" ? value : null)) });
    samples = samples.filter((sample) => time - sample.time <= TRACE_MS);
  }

  function show({ unit }) {
    const frames = unit.frames.map((frame) => current(page, frame));
    const choose = (index) => () => ((chosen = index), page.redraw());
    const clear = h("button", { onclick: () => ((samples = []), page.redraw()) }, "Clear");
    return [
      heading(unit.name, unit.about.join(" · ")),
      deviceTrouble(page, unit),
      h(".unit",
        h(".frames", frames.map((frame, index) => frameButton(frame, index === chosen, choose(index)))),
        panel("trace", `Frame ${frames[chosen].name}`, clear, trace(frames[chosen], samples.map(({ time, values }) => [time, values[chosen]])))),
    ];
  }

  return { section: "Devices", title: name, route: path`views/units/${name}`, everyMs: 100, receive, show };
}

function frameButton(frame, pressed, onclick) {
  const { name, quality, formula, zone, mode } = frame;
  return h("button.frame.live", { onclick, "aria-pressed": String(pressed), "data-frame": name, "data-quality": quality, class: frame.paused && "paused" },
    h("span.row", h("b", name), h("small", formula)),
    readingValue(frame, millimetres),
    readingReason(frame) || pauseMark(frame) || h("span.row", h("small", mode), h("small.zone", `Zone ${zone ?? NO_VALUE}`)));
}

function pauseMark({ paused }) {
  const title = "This frame, or another on the same axis, is paused. The value may be held";
  return paused && h("span.reason", { title }, icon("pause"), h("span", "Axis paused"));
}

function trace(frame, samples) {
  const values = samples.map(([, value]) => value).filter((value) => value != null);
  const [lowest, highest] = values.length ? [Math.min(...values), Math.max(...values)] : [null, null];
  return [
    h(".big.live", { "data-quality": frame.quality, class: frame.paused && "paused" },
      readingValue(frame, millimetres), readingReason(frame) || pauseMark(frame)),
    plot("control", "The last 30 s, mm", values.length > 0 && traceMarks(samples, scale(values, LEAST_SPAN_MM)),
      below(0, "−30 s", "start"), below(50, "−15 s"), below(100, "now", "end")),
    h("dl.figures",
      figure("Lowest", millimetres(lowest)),
      figure("Highest", millimetres(highest)),
      figure("Spread", millimetres(values.length ? highest - lowest : null))),
  ];
}

function traceMarks(samples, y) {
  const now = performance.now();
  const point = ([time, value]) => value != null && now - time <= TRACE_MS && [100 - (100 * (now - time)) / TRACE_MS, y.down(value)];
  return h("g",
    h("g", ticks(y, 6).values.map((value) => [level("grid", y.down(value)), beside(y.down(value), millimetres(value))])),
    curve(samples.map(point)));
}
