// Light or dark: the browser's preference, until someone chooses.

const root = document.documentElement;
const prefersDark = matchMedia("(prefers-color-scheme: dark)");

function stored() {
  try {
    return localStorage.getItem("theme");
  } catch {
    return null;
  }
}

function apply() {
  root.dataset.theme = stored() ?? (prefersDark.matches ? "dark" : "light");
}

export function switchTheme() {
  root.dataset.theme = root.dataset.theme === "dark" ? "light" : "dark";
  localStorage.setItem("theme", root.dataset.theme);
}

prefersDark.addEventListener("change", apply);
apply();
