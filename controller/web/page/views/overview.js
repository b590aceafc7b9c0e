// The whole line at a glance.

import { path } from "../api.js";
import { h } from "../dom.js";
import { StoredFeed } from "../feed.js";
import { count, percent } from "../format.js";
import { alarmItem, connectedText, deviceItem } from "../parts/lists.js";
import { empty, panel } from "../parts/panel.js";
import { readiness } from "../parts/readiness.js";
import { sign, signState } from "../parts/verdict.js";

const STRIP_LENGTH = 30;

export function overviewView(page) {
  const yields = new StoredFeed(1000, page.redraw);
  return {
    section: "Overview",
    title: "Overview",
    route: "views/overview",
    everyMs: 250,
    receive: ({ recipes }) => yields.want("views/yields", recipes.map(({ name, last }) => name + last?.id).join()),
    show: ({ recipes, alarms, devices }) => h(".overview",
      recipes.length
        ? h(".tiles", recipes.map((recipe) => tile(page, recipe, yields.data?.[recipe.name])))
        : h(".panel", empty("No recipes yet", "Save a recipe file in the plant's recipe folder, and it appears here.")),
      h("aside", alarmsPanel(page, alarms), devicesPanel(page, devices))),
  };
}

function tile(page, recipe, tally) {
  const { feed } = page;
  const state = signState(recipe, feed);
  return h("a.tile.panel", { key: recipe.name, href: path`#/recipes/${recipe.name}`, "data-recipe": recipe.name },
    h("header", h("h2", recipe.name), h("p", recipe.description)),
    sign(state, feed.now),
    tally?.judged > 0 && h(".yield",
      h("div", h("b", percent(tally.share)), h("small", `yield of ${count(tally.judged, "part")}`)),
      strip(tally.recent)),
    h("ul.facts", readiness(recipe, state, feed.now)));
}

/** The latest verdicts, oldest first. Anything but a pass stands tall. */
function strip(verdicts) {
  const slots = [...Array(STRIP_LENGTH).fill("blank"), ...verdicts].slice(-STRIP_LENGTH);
  return h(".strip", { title: "The latest results, newest on the right" }, slots.map((verdict) => h("i", { class: verdict })));
}

function alarmsPanel(page, { shown, total }) {
  const { unacknowledged } = page.station.alarms;
  const label = unacknowledged ? `${unacknowledged} to acknowledge` : `All ${total}`;
  return panel("alarms", "Alarms", total > 0 && h("a.more", { href: "#/alarms" }, label),
    total
      ? h("a", { href: "#/alarms" }, h("ul", shown.map((alarm) => alarmItem(page, alarm))))
      : h("p.calm", page.feed.lost ? "Not known" : "No alarms"));
}

function devicesPanel(page, devices) {
  const { shown, total } = devices;
  return panel("health", "Devices", h("span.quiet", connectedText(page, devices)),
    total ? h(".devices", shown.map((device) => deviceItem(page, device))) : h("p.calm", "The plant file names no units or meters"),
    total > shown.length && h("a.more", { href: "#/devices" }, `All ${total} devices`));
}
