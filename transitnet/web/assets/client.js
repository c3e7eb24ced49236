/* Requests to the server. A newer one of a kind cancels the older, and slow ones show progress. */

import { find } from "../../maps/assets/dom.js";

const SLOW_MS = 400;
const authorization = `Bearer ${new URLSearchParams(location.search).get("token")}`;
const running = new Map();

/* A message for the planner, as against a fault in the page. */
export class Problem extends Error {}

export const isRunning = (kind) => running.has(kind);

export const cancel = (kind) => running.get(kind)?.control.abort();

async function showProgress(kind, request) {
  const bar = find("#progress");
  while (running.get(kind) === request) {
    if (bar.hidden) bar.removeAttribute("value");
    bar.hidden = false;
    const asked = fetch(`/api/progress/${request.job}`, { headers: { authorization } });
    const { done, total } = await asked.then((reply) => reply.json()).catch(() => ({}));
    if (total) bar.value = done / total;
    await new Promise((resume) => setTimeout(resume, SLOW_MS));
  }
}

/* The answer, as JSON or with `read`. It rejects with an AbortError if another takes its place. */
export async function ask(route, body, { kind = route, read = (reply) => reply.json() } = {}) {
  cancel(kind);
  const request = { control: new AbortController(), job: crypto.randomUUID() };
  const { signal } = request.control;
  running.set(kind, request);
  setTimeout(() => showProgress(kind, request), SLOW_MS);
  try {
    const headers = { authorization, "content-type": "application/json", "x-job": request.job };
    const sent = { method: "POST", headers, body: JSON.stringify(body), signal };
    const reply = await fetch(`/api/${route}`, sent).catch(() => {
      signal.throwIfAborted();
      throw new Problem("The server does not answer. Is transitnet serve still running?");
    });
    const answer = await (reply.ok ? read(reply) : reply.json());
    signal.throwIfAborted();
    if (!reply.ok) throw new Problem(answer.error);
    return answer;
  } finally {
    if (running.get(kind) === request) running.delete(kind);
    if (!running.size) find("#progress").hidden = true;
  }
}

let tasks = 0;

export function say(problem) {
  find("#problem").textContent = problem;
  find("#problem").hidden = !problem;
}

/* Run something that the planner asked for, with the page marked busy. Show why if it fails. */
export async function attempt(task) {
  tasks++;
  document.body.setAttribute("aria-busy", "true");
  try {
    await task();
  } catch (error) {
    if (error instanceof Problem) say(error.message);
    else if (error.name !== "AbortError") throw error;
  } finally {
    if (!--tasks) document.body.setAttribute("aria-busy", "false");
  }
}
