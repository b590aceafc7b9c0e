// Requests to the controller.

/** `status` is 0 when no answer came, and then nobody knows whether the request was carried out. */
export class Failure extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** path`recipes/${name}/run` escapes the names in a path. */
export function path(texts, ...names) {
  return String.raw({ raw: texts }, ...names.map(encodeURIComponent));
}

export function get(route, ms = 30_000) {
  return request(route, { signal: AbortSignal.timeout(ms) });
}

export function post(route, body = {}, signal = AbortSignal.timeout(30_000)) {
  const headers = { "Content-Type": "application/json" };
  return request(route, { method: "POST", headers, body: JSON.stringify(body), signal });
}

async function request(route, options) {
  let response, answer;
  try {
    response = await fetch(`api/${route}`, options);
    answer = await response.json();
  } catch {
    throw new Failure("the controller did not answer", 0);
  }
  if (!response.ok) throw new Failure(answer.error, response.status);
  return answer;
}
