// Opens the view that the address names, and keeps it fed.

import { post } from "./api.js";
import { draw } from "./dom.js";
import { LiveFeed } from "./feed.js";
import { useTimeZone } from "./format.js";
import { listenForScanner } from "./scanner.js";
import { shell } from "./shell.js";
import { NOTICE_MS } from "./timing.js";
import { alarmsView } from "./views/alarms.js";
import { devicesView } from "./views/devices.js";
import { meterView } from "./views/meter.js";
import { overviewView } from "./views/overview.js";
import { recipeView } from "./views/recipe.js";
import { unitView } from "./views/unit.js";

const VIEWS = { alarms: alarmsView, devices: devicesView, meters: meterView, recipes: recipeView, units: unitView };
const ROLES = ["observer", "operator", "engineer"];

/** What every view may use. A view is {section, route, everyMs, show(data)}, and may have receive(data). */
const page = {
  view: null,
  feed: null,
  station: null,
  notice: null,
  signingIn: false,

  get mayOperate() {
    return ROLES.indexOf(page.station?.role) >= ROLES.indexOf("operator");
  },

  redraw() {
    const app = document.getElementById("app");
    try {
      draw(app, [shell(page)]);
    } catch (fault) {
      // A page that cannot be drawn must not go on showing its last verdict.
      app.textContent = `This view cannot be shown: ${fault}`;
      reportError(fault);
    }
  },

  tell(text) {
    page.notice = { text, until: performance.now() + NOTICE_MS };
    page.redraw();
  },

  async request(route, body) {
    try {
      await post(route, { ...body, seen: page.station.clock });
    } catch (failure) {
      page.tell(failure.message);
    }
    page.feed.refresh();
  },
};

function receive() {
  const { data, lost } = page.feed;
  if (data) {
    if (page.station && page.station.build !== data.station.build) return location.reload();
    page.station = data.station;
    useTimeZone(data.station.timezone);
    document.title = `${page.view.title} · ${data.station.name}`;
    if (!lost) page.view.receive?.(data);
  }
  page.redraw();
}

function open() {
  const [, kind, name = ""] = location.hash.split("/");
  page.feed?.stop();
  page.signingIn = false;
  page.view = (Object.hasOwn(VIEWS, kind) ? VIEWS[kind] : overviewView)(page, decoded(name));
  page.feed = new LiveFeed(page.view.route, page.view.everyMs, receive);
  page.redraw();
  scrollTo(0, 0);
}

function decoded(name) {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

addEventListener("hashchange", open);
// A tablet that slept may not have counted the time, so what it last heard is taken as old.
document.addEventListener("visibilitychange", () => {
  page.feed.distrust();
  page.redraw();
});
listenForScanner(page);
open();
