// Every alarm that is active or still to be acknowledged.

import { h } from "../dom.js";
import { alarmItem } from "../parts/lists.js";
import { empty, heading } from "../parts/panel.js";

export function alarmsView(page) {
  function takeComment() {
    const field = document.getElementById("comment");
    const comment = field.value.trim();
    field.value = "";
    return comment;
  }

  function show({ station, alarms: { shown, total } }) {
    const keys = shown.filter((alarm) => !alarm.acknowledged).map((alarm) => alarm.key);
    const acknowledgeAll = () => page.request("alarms/acknowledge", { keys, comment: takeComment() });
    return [
      heading("Alarms", `${station.alarms.active} active, ${station.alarms.unacknowledged} to acknowledge`,
        page.mayOperate && keys.length > 0 && h(".buttons",
          h("input", { id: "comment", placeholder: "Comment (optional)", "aria-label": "Comment", maxlength: 200 }),
          h("button", { onclick: acknowledgeAll, disabled: page.feed.lost }, "Acknowledge all shown"))),
      h(".panel.alarms.wide",
        total ? h("ul", shown.map((alarm) => alarmItem(page, alarm, takeComment))) : empty(page.feed.lost ? "Not known" : "No alarms"),
        total > shown.length && h("p.calm", `These are the first ${shown.length} of ${total}.`)),
    ];
  }

  return { section: "Alarms", title: "Alarms", route: "views/alarms", everyMs: 500, show };
}
