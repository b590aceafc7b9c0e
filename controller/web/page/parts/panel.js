// The boxes that views are made of.

import { h } from "../dom.js";

export function panel(name, title, aside, ...content) {
  return h(`section.panel.${name}`, h("header", h("h2", title), aside), ...content);
}

export function heading(title, subtitle, ...aside) {
  return h(".heading", h("div", h("h1", title), h("p", subtitle)), ...aside);
}

export function empty(title, ...advice) {
  return h(".empty", h("b", title), advice.map((line) => h("p", line)));
}

/** A row of buttons, one of which is pressed. `options` are [value, label] pairs. */
export function choice(label, options, chosen, choose) {
  return h(".choice", { role: "group", "aria-label": label }, options.map(([value, text]) =>
    h("button", { type: "button", "aria-pressed": String(value === chosen), onclick: () => choose(value) }, text)));
}

export function figure(label, value, className) {
  return h(".figure", { class: className }, h("dt", label), h("dd", value));
}

export function table(columns, rows) {
  const head = columns.map((column) => (column?.tag ? column : h("th", column)));
  return h(".scrolls", h("table", h("thead", h("tr", head)), h("tbody", rows)));
}
