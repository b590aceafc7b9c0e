// Each measurement as a bar within its tolerance band.

import { h } from "../dom.js";
import { NO_VALUE, decimalsFor, fixed, measured, sentence } from "../format.js";
import { badge } from "./verdict.js";

/** The band takes the middle of the track, in percent, whatever its size. */
const [BAND_START, BAND_END] = [18, 82];
const ZONES = [0, 1, 2, 3, 4];

/** `measurement` is from a result, or is only the recipe's limits, and then has no verdict. */
export function bandRow(measurement) {
  const { name, unit, value, verdict, marginal, error, class: zoneClass, retried } = measurement;
  const remarks = [zoneClass, retried?.length > 0 && `attempt ${retried.length + 1}`].filter(Boolean).join(" · ");
  return h("li.band-row", { class: marginal ? "marginal" : verdict },
    h(".name", h("b", name), h("small", remarks)),
    error && value == null ? h("p.why", sentence(error)) : track(measurement),
    h(".value", value == null ? NO_VALUE : measured(measurement), h("small", unit)),
    h(".outcome", verdict && verdict !== "none" && badge({ verdict, marginal })));
}

function track(measurement) {
  if (measurement.min != null || measurement.max != null) return limitsTrack(measurement);
  return measurement.zones ? zonesTrack(measurement) : h("p.why", "No limits");
}

/** A band with one limit is open towards zero, or towards twice the limit. */
function ends({ min, max }) {
  const reach = Math.abs(min ?? max) || 1;
  const [low, high] = [min ?? max - reach, max ?? min + reach];
  return low < high ? [low, high] : [low - 1e-4, high + 1e-4];
}

function limitsTrack(measurement) {
  const { value, unit, min, max, nominal, warn_min: warnMin, warn_max: warnMax } = measurement;
  const [low, high] = ends(measurement);
  const place = (size) => Math.max(1, Math.min(99, BAND_START + ((size - low) / (high - low)) * (BAND_END - BAND_START)));
  const box = (kind, from, to, y, height) =>
    h(`rect.${kind}`, { x: `${Math.min(from, to)}%`, width: `${Math.abs(to - from)}%`, y, height });
  const upright = (kind, size, y1, y2) => size != null && h(`line.${kind}`, { x1: `${place(size)}%`, x2: `${place(size)}%`, y1, y2 });
  const label = (size) => size != null && h("text", { x: `${place(size)}%`, y: 48 }, fixed(size, decimalsFor(unit, [min, max, nominal])));
  const origin = place(nominal ?? (min != null && max != null ? (min + max) / 2 : low));
  const roomForNominal = nominal != null && [low, high].every((end) => Math.abs(place(end) - origin) > 20);
  return h("svg.track", { role: "img", "aria-label": `Limits ${min ?? "none"} to ${max ?? "none"} ${unit}` },
    box("outside", 0, 100, 7, 22),
    box("inside", min == null ? 0 : place(min), max == null ? 100 : place(max), 7, 22),
    value != null && box("bar", origin, place(value), 12, 12),
    upright("warn", warnMin, 7, 29), upright("warn", warnMax, 7, 29), upright("nominal", nominal, 7, 33),
    upright("limit", min, 3, 33), upright("limit", max, 3, 33),
    value != null && upright("needle", value, 3, 33),
    label(min), label(max), roomForNominal && label(nominal));
}

function zonesTrack({ zones, zone }) {
  return h("ol.zones", { "aria-label": `Accepted zones: ${zones.join(", ")}` }, ZONES.map((each) =>
    h("li", { class: `${zones.includes(each) ? "inside" : "outside"}${each === zone ? " here" : ""}` }, `Zone ${each}`)));
}
