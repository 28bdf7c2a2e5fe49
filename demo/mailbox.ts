import type { FastifyInstance } from "fastify";
import type { Mail, Mailer } from "../platform/transport/mail.ts";

const MAX_MAILS = 100;

/** The demo sends no mail. It keeps the latest messages in memory, and the pages show them. */
export class DemoMailbox implements Mailer {
  #mails: Mail[] = [];

  async send(mail: Mail): Promise<void> {
    this.#mails = [mail, ...this.#mails.slice(0, MAX_MAILS - 1)];
  }

  serve(app: FastifyInstance): void {
    app.get("/demo/mail", async () => this.#mails);
  }
}
