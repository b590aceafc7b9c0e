// What surrounds every view: the top bar, and the banners for a lost controller and for alarms.

import { h } from "./dom.js";
import { count, duration, sentence, timeOfDay } from "./format.js";
import { icon } from "./parts/icons.js";
import { empty } from "./parts/panel.js";
import { switchTheme } from "./theme.js";
import { signInForm } from "./views/sign-in.js";

const SECTIONS = [["Overview", "#/"], ["Devices", "#/devices"], ["Alarms", "#/alarms"]];

export function shell(page) {
  const { feed, notice } = page;
  const locked = feed.refusal?.status === 401;
  return h(".shell", { class: feed.lost && "lost" },
    h("header.top",
      locked || !page.station ? h(".bar", h("span.plant", "gaugectl"), h("span.gap"), themeButton()) : bar(page),
      feed.lost ? lostBanner(feed) : worstAlarm(page)),
    locked || page.signingIn ? signInForm(page, locked) : h("main", { key: page.view }, content(page)),
    notice && performance.now() < notice.until && h(".notice", { role: "alert" }, icon("warning"), sentence(notice.text)));
}

function content({ feed, view }) {
  if (feed.data) return view.show(feed.data);
  if (feed.refusal) return empty(sentence(feed.refusal.message), h("a.button", { href: "#/" }, "Back to the overview"));
  return null;
}

function bar(page) {
  const { station, view, feed } = page;
  return h(".bar",
    h("a.plant", { href: "#/" }, station.name),
    h("nav", SECTIONS.map(([name, href]) =>
      h("a", { href, "aria-current": view.section === name && "page" }, name, name === "Alarms" && alarmCount(station)))),
    h("span.gap", !feed.lost && worstAlarm(page)),
    h("span.clock", feed.lost ? "Offline" : timeOfDay(feed.data ? feed.now : station.now)),
    themeButton(),
    station.user && h("span.user", h("b", station.user), station.role),
    station.user
      ? h("button", { key: "out", onclick: () => page.request("sign-out") }, "Sign out")
      : h("button", { key: "in", onclick: () => askToSignIn(page) }, "Sign in"));
}

function askToSignIn(page) {
  page.signingIn = true;
  page.redraw();
  document.querySelector("[name=user]").focus();
}

function themeButton() {
  return h("button.square", { onclick: switchTheme, "aria-label": "Switch between light and dark" }, icon("theme"));
}

function alarmCount({ alarms }) {
  const label = count(alarms.active, "active alarm");
  return alarms.active > 0 && h("span.count", { class: alarms.worst.urgent && "urgent", title: label }, alarms.active);
}

/** It stands in the bar, or below it on a narrow screen. */
function worstAlarm({ feed, view }) {
  const worst = view.section !== "Alarms" && feed.data?.station.alarms.worst;
  return worst && h("a.worst", { href: "#/alarms", class: worst.urgent && "urgent" }, icon("warning"), h("span", sentence(worst.message)));
}

function lostBanner(feed) {
  return h(".lost-banner", { role: "alert" },
    icon("unplugged"),
    h("b", "No connection to the controller"),
    h("span", "Nothing on this page is current."),
    h("span.since", { "aria-hidden": "true" }, `Trying again · ${duration(performance.now() - feed.askedAt)}`));
}
