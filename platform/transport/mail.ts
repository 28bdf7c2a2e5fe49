import { SECOND } from "../runtime/clock.ts";

export interface Mail {
  to: string;
  subject: string;
  text: string;
}

/** `send` resolves once the mail is in other hands. */
export interface Mailer {
  send(mail: Mail): Promise<unknown>;
}

const DEADLINE = 10 * SECOND;

/** An `smtp:` URL moves to TLS when the server offers it, and insists on that before a password is sent. */
export async function smtpMailer(url: string, from: string): Promise<Mailer> {
  const { createTransport } = await import("nodemailer");
  const { protocol, hostname, port, username, password } = new URL(url);
  const transport = createTransport({
    host: hostname.replace(/^\[|\]$/g, ""),
    port: port ? Number(port) : undefined,
    secure: protocol === "smtps:",
    requireTLS: username !== "",
    auth: username ? { user: decodeURIComponent(username), pass: decodeURIComponent(password) } : undefined,
    connectionTimeout: DEADLINE,
    greetingTimeout: DEADLINE,
    socketTimeout: DEADLINE,
  });
  // As an object, an address is never read as a list of several.
  return { send: ({ to, ...mail }) => transport.sendMail({ ...mail, from, to: { name: "", address: to } }) };
}
