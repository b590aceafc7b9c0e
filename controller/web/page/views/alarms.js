// Every alarm that is active or still to be acknowledged.

import { h } from "../dom.js";
import { alarmItem } from "../parts/lists.js";
import { empty, heading } from "../parts/panel.js";

export function alarmsView(page) {
  function acknowledgeButton(label, keys) {
    function onclick() {
      const field = document.getElementById("comment");
      page.request("alarms/acknowledge", { keys, comment: field.value.trim() });
      field.value = "";
    }
    return page.mayOperate && h("button", { onclick, disabled: page.feed.lost }, label);
  }

  function show({ station, alarms: { shown, total } }) {
    const keys = shown.filter((alarm) => !alarm.acknowledged).map((alarm) => alarm.key);
    const item = (alarm) => alarmItem(page, alarm, !alarm.acknowledged && acknowledgeButton("Acknowledge", [alarm.key]));
    return [
      heading("Alarms", `${station.alarms.active} active, ${station.alarms.unacknowledged} to acknowledge`,
        page.mayOperate && keys.length > 0 && h(".buttons",
          h("input", { id: "comment", placeholder: "Comment (optional)", "aria-label": "Comment", maxlength: 200 }),
          acknowledgeButton("Acknowledge all shown", keys))),
      h(".panel.alarms.wide",
        total ? h("ul", shown.map(item)) : empty(page.feed.lost ? "Not known" : "No alarms"),
        total > shown.length && h("p.calm", `These are the first ${shown.length} of ${total}.`)),
    ];
  }

  return { section: "Alarms", title: "Alarms", route: "views/alarms", everyMs: 500, show };
}
