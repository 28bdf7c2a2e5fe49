import { createHash } from "node:crypto";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import WebSocket from "ws";

export const sha256 = (text) => createHash("sha256").update(text).digest("hex");
export const hashed = (sha256Hash) => ({ persistedQuery: { version: 1, sha256Hash } });
export const bearer = ({ token }) => (token ? { authorization: `Bearer ${token}` } : {});

/** Sends a request's parameters in a POST's body, or in a GET's URL. Returns the `Response`. */
export function send(client, parameters, { method = "POST", headers: more } = {}) {
  const stop = new AbortController();
  onTestFinished(() => stop.abort());
  const headers = { "content-type": "application/json", ...bearer(client), ...client.headers, ...more };
  const options = { method, headers, signal: stop.signal };
  if (method === "POST") return fetch(client.url, { ...options, body: JSON.stringify(parameters) });
  const texts = Object.entries(parameters).map(([name, value]) => [
    name,
    typeof value === "string" ? value : JSON.stringify(value),
  ]);
  return fetch(`${client.url}?${new URLSearchParams(texts)}`, options);
}

/** Collects a streamed body. Returns a function that gives the text so far. */
export function collect(response) {
  let text = "";
  const sink = new WritableStream({ write: (chunk) => void (text += chunk) });
  response.body
    .pipeThrough(new TextDecoderStream())
    .pipeTo(sink)
    .catch(() => undefined);
  return () => text;
}

/** An open socket on which nothing has been sent yet. */
export async function openSocket({ url }, protocols) {
  const socket = new WebSocket(url.replace("http", "ws"), protocols);
  onTestFinished(() => socket.terminate());
  const messages = [];
  const closed = once(socket, "close").then(([code, reason]) => [code, String(reason)]);
  socket.on("message", (text) => messages.push(JSON.parse(text)));
  await once(socket, "open");
  return { socket, messages, closed, say: (message) => socket.send(JSON.stringify(message)) };
}

export const manifestOf = (bodies) => ({
  format: "apollo-persisted-query-manifest",
  version: 1,
  operations: Object.entries(bodies).map(([id, body]) => {
    const [type, name] = body.match(/\w+/g);
    return { id, name, type, body };
  }),
});
