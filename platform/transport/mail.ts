import { SECOND } from "../runtime/clock.ts";

export interface Mail {
  to: string;
  subject: string;
  text: string;
}

/** `send` resolves once the mail server has accepted the mail. */
export interface Mailer {
  send(mail: Mail): Promise<unknown>;
}

const DEADLINE = 10 * SECOND;

/** With an `smtp:` URL, the connection upgrades to TLS if the server offers it. A password is only sent over TLS. */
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
  // The address is passed as an object, so that nodemailer never parses it as a list of addresses.
  return { send: ({ to, ...mail }) => transport.sendMail({ ...mail, from, to: { name: "", address: to } }) };
}
