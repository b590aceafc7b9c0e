// Starts runs from this screen, and remembers what became of the latest scan.

import { path, post } from "../api.js";

/** A scanner that fires twice, or a double tap, repeats itself within this time. */
const REPEAT_MS = 1500;
/** A controller that has been silent for this long will not answer the run that it was given. */
const ABANDON_MS = 10_000;

export class Runner {
  /** The latest scan, {kind, part, reason}, while it has no verdict. */
  attempt = null;
  /** The latest result of a run that was started here. */
  result = null;
  #running = null;
  #sent = { part: null, at: -Infinity };

  constructor(page, recipe) {
    this.page = page;
    this.route = path`recipes/${recipe}/run`;
  }

  submit(part) {
    const repeats = (earlier) => earlier.part === part || !part;
    const justSent = performance.now() - this.#sent.at < REPEAT_MS && this.attempt?.kind !== "refused";
    if (this.#running ? repeats(this.#running) : justSent && repeats(this.#sent)) return;
    this.attempt = { kind: "running", part };
    if (this.page.feed.lost) this.#refuse(this.attempt, "refused", "not measured, since the controller was out of reach");
    else this.#run(this.attempt);
    this.page.redraw();
  }

  /** Called with each fresh view of the recipe. */
  receive(recipe) {
    const { attempt } = this;
    if (!attempt?.settledAt || this.page.feed.askedAt < attempt.settledAt) return;
    if (attempt.kind === "running") this.attempt = null;
    // A refusal outlasts the run that was in the way, whose verdict belongs to another part. It yields to the next.
    else if (attempt.outlasts === undefined) attempt.outlasts = recipe.count + (recipe.busy ? 1 : 0);
    else if (recipe.count + (recipe.busy ? 1 : 0) > attempt.outlasts) this.attempt = null;
  }

  dismiss() {
    this.attempt = null;
    this.page.redraw();
  }

  async #run(attempt) {
    const { feed, station } = this.page;
    const [requestId] = crypto.getRandomValues(new Uint32Array(1));
    const abandon = new AbortController();
    const watch = setInterval(() => performance.now() - feed.askedAt > ABANDON_MS && abandon.abort(), 1000);
    this.#running ??= attempt;
    this.#sent = { part: attempt.part, at: performance.now() };
    try {
      const body = { part: attempt.part, request_id: requestId, seen: station.clock };
      this.result = await post(this.route, body, abandon.signal);
      attempt.settledAt = performance.now();
    } catch (failure) {
      if (failure.status && failure.status < 500) this.#refuse(attempt, "refused", failure.message);
      else this.#refuse(attempt, "unknown", `${failure.message}. Measure this part again`);
    }
    clearInterval(watch);
    if (this.#running === attempt) this.#running = null;
    feed.refresh();
    this.page.redraw();
  }

  #refuse(attempt, kind, reason) {
    Object.assign(attempt, { kind, reason, settledAt: performance.now() });
  }
}
