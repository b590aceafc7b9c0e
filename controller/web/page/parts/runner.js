// Starts runs from this screen, and remembers what became of the latest scan.

import { path, post } from "../api.js";
import { ABANDON_MS, REPEAT_MS } from "../timing.js";

export class Runner {
  /** The latest scan, {kind, part, reason}, while it has no verdict. */
  attempt = null;
  /** The latest result of a run that was started here. */
  result = null;
  #unanswered = new Set();
  #sent = null;

  constructor(page, recipe) {
    this.page = page;
    this.route = path`recipes/${recipe}/run`;
  }

  submit(part) {
    const repeats = (earlier) => earlier.part === part || !part;
    const justSent = this.#sent?.kind === "running" && performance.now() - this.#sent.sentAt < REPEAT_MS;
    if ([...this.#unanswered].some(repeats) || (justSent && repeats(this.#sent))) {
      return this.page.tell("That was taken for a repeat, and not measured again.");
    }
    this.page.notice = null;
    this.attempt = { kind: "running", part };
    if (this.page.feed.lost) this.#refuse(this.attempt, "refused", "the controller was out of reach. Scan the part again");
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
    this.#unanswered.add(attempt);
    this.#sent = Object.assign(attempt, { sentAt: performance.now() });
    try {
      const body = { part: attempt.part, request_id: requestId, seen: station.clock };
      this.result = await post(this.route, body, abandon.signal);
      attempt.settledAt = performance.now();
    } catch (failure) {
      if (failure.status && failure.status < 500) this.#refuse(attempt, "refused", failure.message);
      else this.#refuse(attempt, "unknown", `${failure.message}. Measure this part again`);
    }
    clearInterval(watch);
    this.#unanswered.delete(attempt);
    feed.refresh();
    this.page.redraw();
  }

  #refuse(attempt, kind, reason) {
    Object.assign(attempt, { kind, reason, settledAt: performance.now() });
  }
}
