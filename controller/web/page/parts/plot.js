// What the charts share. They are drawn in percent of their box, so they fit any screen without being measured.

import { h } from "../dom.js";

export const at = (percent) => `${percent.toFixed(2)}%`;

/** Maps `values`, with a margin, to 0-100. It never spans less than `least`. */
export function scale(values, least = 0) {
  const known = values.filter((value) => value != null);
  const [lowest, highest] = [Math.min(...known), Math.max(...known)];
  const span = 1.16 * (Math.max(highest - lowest, least) || Math.abs(highest) / 1000 || 1);
  const low = (lowest + highest - span) / 2;
  const place = (value) => ((value - low) / span) * 100;
  return Object.assign(place, { low, high: low + span, down: (value) => 100 - place(value) });
}

/** Round values within a scale, and the decimals that they need. */
export function ticks({ low, high }, most) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = [1, 2, 5, 10].map((factor) => factor * decade).find((size) => (high - low) / size <= most);
  const first = Math.ceil(low / step);
  const values = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
  return { values, decimals: Math.min(12, Math.max(0, -Math.floor(Math.log10(step) + 1e-9))) };
}

export const level = (kind, y) => h(`line.${kind}`, { x1: 0, x2: "100%", y1: at(y), y2: at(y) });
export const upright = (kind, x) => h(`line.${kind}`, { x1: at(x), x2: at(x), y1: 0, y2: "100%" });
export const below = (x, text, anchor = "middle") => h("text", { x: at(x), y: "100%", dy: 20, "text-anchor": anchor }, text);
export const beside = (y, ...text) => h("text", { x: "100%", dx: 8, y: at(y), dy: 4 }, ...text);

/** A line through [x, y] points, broken wherever there is a null. */
export function curve(points) {
  const steps = points.map((point, index) => (point ? `${points[index - 1] ? "L" : "M"}${point.map((n) => n.toFixed(2))}` : ""));
  return h("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none" }, h("path.curve", { d: steps.join("") }));
}

export function plot(name, caption, ...marks) {
  return h(`figure.plot.${name}`,
    h("figcaption", caption),
    h(".area", h("svg", { role: "img", "aria-label": caption }, h("rect.ground", { width: "100%", height: "100%" }), ...marks)));
}
