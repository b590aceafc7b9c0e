// Signing in, with the same users as OPC UA.

import { post } from "../api.js";
import { h } from "../dom.js";
import { sentence } from "../format.js";
import { icon } from "../parts/icons.js";

let refusal = "";
let waiting = false;

/** `required` when nothing may be seen without signing in. */
export function signInForm(page, required) {
  async function onsubmit(event) {
    event.preventDefault();
    const { user, password } = event.target.elements;
    [refusal, waiting] = ["", true];
    page.redraw();
    try {
      await post("sign-in", { user: user.value, password: password.value });
      page.signingIn = false;
    } catch (failure) {
      refusal = failure.message;
    }
    [password.value, waiting] = ["", false];
    page.feed.refresh();
    page.redraw();
  }

  function cancel() {
    [page.signingIn, refusal] = [false, ""];
    page.redraw();
  }

  return h("main.centred", { key: "sign-in" }, h("form.panel.sign-in", { onsubmit },
    h("h1", "Sign in"),
    h("label", h("span", "User"), h("input", { name: "user", required: true, autofocus: required, autocomplete: "username", autocapitalize: "none" })),
    h("label", h("span", "Password"), h("input", { name: "password", type: "password", required: true, autocomplete: "current-password" })),
    refusal && h("p.problem", { role: "alert" }, icon("warning"), sentence(refusal)),
    h("button.primary", { disabled: waiting }, "Sign in"),
    !required && h("button", { type: "button", onclick: cancel }, "Cancel"),
    !isSecureContext && h("p.quiet", "This connection is not encrypted, so your password can be read on the network."),
    h("p.quiet", "Users are added on the controller, with ", h("code", "gaugectl user add"), ".")));
}
