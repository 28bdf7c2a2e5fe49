import { randomUUID } from "node:crypto";
import { request } from "undici";

/** A till that uses only the REST API. */
export class Pos {
  constructor({ url, token }) {
    this.base = new URL("/pos/v1/", url);
    this.token = token;
  }

  /** Returns the whole response. Each request gets a new idempotency key, unless `key` is given. */
  async send(method, path, body, { key = randomUUID(), headers } = {}) {
    const response = await request(new URL(path, this.base), {
      method,
      headers: {
        ...(body !== undefined && { "content-type": "application/json" }),
        ...(this.token && { authorization: `Bearer ${this.token}` }),
        ...(key && { "idempotency-key": key }),
        ...headers,
      },
      body: typeof body === "string" ? body : JSON.stringify(body),
    });
    return { status: response.statusCode, headers: new Headers(response.headers), body: await response.body.json() };
  }

  /** Returns the response body. Throws unless the status is 200. */
  async expecting(method, path, body, key) {
    const answer = await this.send(method, path, body, { key });
    if (answer.status !== 200) throw new Error(`${method} ${path}: ${JSON.stringify(answer.body)}`);
    return answer.body;
  }

  get = (path) => this.expecting("GET", path);
  post = (path, body, key) => this.expecting("POST", path, body, key);
  quote = (lines, more) => this.post("quotes", { lines, ...more });
  hold = (lines, more) => this.post("holds", { lines, ...more });
  sell = (lines, more, key) => this.post("sales", { lines, ...more }, key);
  void = ({ id }) => this.post(`sales/${id}/void`);
  refund = ({ id }, ...lines) => this.post(`sales/${id}/refunds`, { lines });

  /** The error code of the response, if it has one. */
  async refusal(path, body, key) {
    return (await this.send("POST", path, body, { key })).body.code;
  }
}
