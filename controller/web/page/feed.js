// The two ways in which a view gets its data.

import { get } from "./api.js";
import { FRESH_MS, GIVE_UP_MS } from "./timing.js";

const RETRY_MS = 500;

/**
 * Asks for a view again and again, one request at a time, so that a slow browser only sees fewer updates.
 * An answer's age counts from when it was asked for: one that was held up on the way never passes for fresh.
 */
export class LiveFeed {
  data = null;
  refusal = null;
  askedAt = performance.now();
  #broken = false;
  #stopped = false;
  #hurried = false;
  #wake = () => {};
  #expiry;

  constructor(route, everyMs, changed) {
    this.changed = changed;
    this.#expireLater();
    this.#follow(route, everyMs);
  }

  get lost() {
    return this.#broken || performance.now() - this.askedAt >= FRESH_MS;
  }

  /** The controller's time in ms. The tablet's own clock may be anything. */
  get now() {
    return Date.parse(this.data.station.now) + performance.now() - this.askedAt;
  }

  refresh() {
    this.#hurried = true;
    this.#wake();
  }

  distrust() {
    this.#broken = true;
    this.refresh();
  }

  stop() {
    this.#stopped = true;
    clearTimeout(this.#expiry);
  }

  async #follow(route, everyMs) {
    while (!this.#stopped) {
      this.#hurried = false;
      await this.#ask(route);
      if (this.#stopped) return;
      this.#expireLater();
      queueMicrotask(this.changed);
      if (this.#hurried) continue;
      await new Promise((resolve) => {
        this.#wake = resolve;
        setTimeout(resolve, this.#broken || this.refusal || document.hidden ? RETRY_MS : everyMs);
      });
    }
  }

  async #ask(route) {
    const askedAt = performance.now();
    try {
      this.data = await get(route, GIVE_UP_MS);
      this.refusal = null;
    } catch (failure) {
      this.#broken = failure.status === 0 || failure.status >= 500;
      if (this.#broken) return;
      this.data = null;
      this.refusal = failure;
    }
    this.#broken = false;
    this.askedAt = askedAt;
  }

  #expireLater() {
    clearTimeout(this.#expiry);
    this.#expiry = setTimeout(this.changed, this.askedAt + FRESH_MS + 5 - performance.now());
  }
}

/** Data from the store. It is asked for again only when its `version` has changed, and at most once in `restMs`. */
export class StoredFeed {
  data = null;
  failure = null;
  #route;
  #version;
  #asking = false;
  #restUntil = 0;

  constructor(restMs, changed) {
    this.restMs = restMs;
    this.changed = changed;
  }

  async want(route, version) {
    const due = (version !== this.#version || this.failure) && performance.now() >= this.#restUntil;
    if (this.#asking || (route === this.#route && !due)) return;
    [this.#route, this.#version, this.#asking] = [route, version, true];
    try {
      [this.data, this.failure] = [await get(route), null];
    } catch (failure) {
      [this.data, this.failure] = [null, failure];
    }
    this.#asking = false;
    this.#restUntil = performance.now() + (this.failure ? 2000 : this.restMs);
    this.changed();
  }
}
