// Each state has a shape of its own, so that colour is never the only cue.

import { h } from "../dom.js";

const PATHS = {
  tick: "M3.5 13l5.5 5.5L20.5 6",
  cross: "M5 5l14 14M19 5L5 19",
  warning: "M12 3L22 20.5H2zM12 10v4.5M12 17.4v.1",
  stop: "M5.5 5.5h13v13h-13z",
  pause: "M8 5v14M16 5v14",
  dash: "M5 12h14",
  barred: "M12 3a9 9 0 100 18 9 9 0 000-18zM5.7 5.7l12.6 12.6",
  turning: "M12 3a9 9 0 109 9",
  unplugged: "M2 12h4M18 12h4M9 6v12H8a2 2 0 01-2-2V8a2 2 0 012-2zM15 6v12h1a2 2 0 002-2V8a2 2 0 00-2-2z",
  clock: "M12 3a9 9 0 100 18 9 9 0 000-18zM12 7v5l3.5 2",
  master: "M12 6a6 6 0 100 12 6 6 0 000-12zM12 2v7M12 15v7M2 12h7M15 12h7",
  download: "M12 4v11M7 10.5l5 5 5-5M5 20h14",
  theme: "M20 14.5A8.5 8.5 0 019.5 4 8.5 8.5 0 1020 14.5z",
  scan: "M4 6v12M8 6v12M13 6v12M16 6v12M20 6v12",
};

export function icon(name) {
  return h("svg.icon", { class: name, viewBox: "0 0 24 24", "aria-hidden": "true" }, h("path", { d: PATHS[name] }));
}
