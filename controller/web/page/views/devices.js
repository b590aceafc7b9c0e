// Every unit and meter. Each keeps its place, so that one can be found by eye among 255.

import { h } from "../dom.js";
import { connectedText, deviceItem } from "../parts/lists.js";
import { choice, empty, heading, panel } from "../parts/panel.js";

const comparable = (text) => text.normalize("NFKC").trim().toLowerCase();

export function devicesView(page) {
  let wanted = "";
  let troubleOnly = false;

  function group(title, kind, devices) {
    const members = devices.filter((device) => device.kind === kind);
    return members.length > 0 && panel("health.wide", title, null, h(".devices", members.map((device) => deviceItem(page, device))));
  }

  function show({ devices }) {
    const found = devices.shown.filter(({ name, health }) => comparable(name).includes(wanted) && !(troubleOnly && health === "good"));
    const oninput = ({ target }) => ((wanted = comparable(target.value)), page.redraw());
    return [
      heading("Devices", connectedText(page, devices), devices.total > 0 && h(".buttons",
        h("input", { type: "search", placeholder: "Find by name", "aria-label": "Find by name", oninput }),
        choice("Show", [[false, "All"], [true, "In trouble"]], troubleOnly, (only) => ((troubleOnly = only), page.redraw())))),
      group("Meters", "meters", found),
      group("Units", "units", found),
      !found.length && h(".panel", empty(devices.total ? "No device matches" : "The plant file names no units or meters")),
    ];
  }

  return { section: "Devices", title: "Devices", route: "views/devices", everyMs: 500, show };
}
