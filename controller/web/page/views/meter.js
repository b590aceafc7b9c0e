// A meter's points with their units.

import { path } from "../api.js";
import { h } from "../dom.js";
import { sentence } from "../format.js";
import { heading, panel, table } from "../parts/panel.js";
import { current, deviceTrouble, readingReason, readingValue } from "../parts/reading.js";

export function meterView(page, name) {
  function show({ meter }) {
    const points = meter.points.map((point) => current(page, point));
    const those = (purpose) => points.filter((point) => point.purpose === purpose);
    const list = (title, purpose) => those(purpose).length > 0 &&
      panel("point-list", title, null, table(["Point", h("th.number", "Value"), "Meaning", "State"], those(purpose).map(pointRow)));
    return [
      heading(meter.name, meter.about.join(" · ")),
      deviceTrouble(page, meter),
      h(".points", those("main").map(mainPoint)),
      list("Status", "status"),
      list("Settings", "setting"),
    ];
  }

  return { section: "Devices", title: name, route: path`views/meters/${name}`, everyMs: 500, show };
}

const marks = ({ name, quality, alarm }) => ({ "data-point": name, "data-quality": quality, class: alarm && "alarming" });

function mainPoint(point) {
  return h(".point.live", marks(point),
    h("b", point.name), readingValue(point, String), readingReason(point) || h("small", sentence(point.description)));
}

function pointRow(point) {
  return h("tr", marks(point),
    h("td", point.name), h("td.number", readingValue(point, String)), h("td.why", sentence(point.description)), h("td", readingReason(point)));
}
