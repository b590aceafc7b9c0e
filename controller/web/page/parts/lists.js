// Alarms and devices, as the overview and their own views list them.

import { path } from "../api.js";
import { h } from "../dom.js";
import { sentence, when } from "../format.js";
import { icon } from "./icons.js";

const DEVICE_LOOKS = { good: ["tick", "Connected"], fault: ["warning", "Alarm"], lost: ["unplugged", "Lost"], unknown: ["dash", "Unknown"] };

export function alarmItem(page, alarm, action) {
  const state = [!alarm.active && "cleared", !alarm.confirmed && "last known state", alarm.acknowledged && `acknowledged by ${alarm.user}`, alarm.comment];
  return h("li.alarm", { key: alarm.key, class: alarm.active ? (alarm.urgent ? "urgent" : "active") : "cleared" },
    icon(alarm.active ? "warning" : "dash"),
    h("div",
      h("b", sentence(alarm.message)),
      h("small", [when(alarm.time, page.feed.now), alarm.source, ...state].filter(Boolean).join(" · "))),
    action);
}

export function deviceItem(page, { kind, name, health }) {
  const state = page.feed.lost ? "unknown" : health;
  const [shape, word] = DEVICE_LOOKS[state];
  return h("a.device", { href: path`#/${kind}/${name}`, class: state, title: `${name}: ${word}`, "data-state": state },
    icon(shape), h("b", name), h("small", word));
}

export function connectedText(page, { connected, total }) {
  return page.feed.lost || !total ? "" : `${connected} of ${total} connected`;
}
