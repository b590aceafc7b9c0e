// A barcode scanner is a keyboard that types a part number and Enter, wherever the focus happens to be.

import { SCAN_GAP_MS } from "./timing.js";

export function listenForScanner(page) {
  let strayKeyAt = -Infinity;
  addEventListener("keydown", (event) => {
    const shortcut = event.metaKey || (event.ctrlKey && !event.getModifierState("AltGraph"));
    if (shortcut || event.target.matches("input")) return;
    // The rest of a scan that began before the field was there would be a wrong part number.
    const straying = event.timeStamp - strayKeyAt < SCAN_GAP_MS;
    const field = !straying && document.getElementById("part");
    if (event.key.length === 1 && event.key !== " ") {
      if (field) field.focus();
      else strayKeyAt = event.timeStamp;
    } else if (event.key === "Enter" && straying) {
      event.preventDefault();
      strayKeyAt = -Infinity;
      page.tell("That scan was not measured. Open a recipe, then scan the part again.");
    }
  });
}
