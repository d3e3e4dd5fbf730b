// Asks the program. A request takes the place of any earlier one in its lane.

const token = new URLSearchParams(location.search).get("token") ?? "";
/** The title of the sample that is open, or else empty. */
const sample = new URLSearchParams(location.search).get("sample") ?? "";
const pageName = Math.random().toString(36).slice(2);
/** @type {Map<string, number>} */
const requestsOfLane = new Map();

/**
 * @param {"work" | "draw"} path
 * @param {string} lane
 * @param {string} body
 * @returns {Promise<{ok: boolean, text: string} | null>} Null if a later request has taken its place.
 */
async function post(path, lane, body) {
  const number = (requestsOfLane.get(lane) ?? 0) + 1;
  requestsOfLane.set(lane, number);
  let reply;
  try {
    const query = new URLSearchParams({ token, lane: `${pageName}-${lane}`, number: String(number) });
    const response = await fetch(`${path}?${query}`, { method: "POST", body });
    reply = { ok: response.ok, text: await response.text() };
  } catch {
    reply = { ok: false, text: "the studio does not answer; Download keeps your text" };
  }
  return requestsOfLane.get(lane) === number ? reply : null;
}

/**
 * @param {string} action
 * @param {Record<string, unknown>} request
 * @param {string} lane
 * @returns {Promise<Answer | null>}
 */
async function work(action, request, lane = action) {
  const reply = await post("work", lane, JSON.stringify({ action, sample, ...request }));
  if (reply === null) return null;
  return reply.ok ? JSON.parse(reply.text) : { problems: [{ severity: "error", message: reply.text.trim() }] };
}

/** @param {Answer} answer */
function firstError(answer) {
  const error = answer.problems.find((problem) => problem.severity === "error");
  return error === undefined ? "" : describeProblem(error);
}

/** @param {Problem} problem */
function describeProblem(problem) {
  return problem.hint ? `${problem.message} (${problem.hint})` : problem.message;
}
