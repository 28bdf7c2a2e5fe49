import { z } from "zod";

/** The last three are the schemes under which Capacitor, Ionic and Tauri apps load their own pages. */
const SCHEMES = ["https:", "http:", "capacitor:", "ionic:", "tauri:"];
const HOST = /^(\w[\w-]*(\.\w[\w-]*)*|\[[\da-f:]+\])$/i;

/** An origin as an operator writes it. The result is the form in which browsers send it. */
export const corsOrigin = z.string().transform((text, context) => {
  function refuse(problem: string): never {
    context.addIssue({ code: "custom", message: `must list origins like https://shop.example.com: ${problem}` });
    return z.NEVER;
  }
  if (text.includes("*")) return refuse(`"${text}" has a wildcard, so name each origin instead`);
  if (!/^[a-z]+:\/\//i.test(text)) return refuse(`"${text}" does not begin with https:// or http://`);
  if (!URL.canParse(text)) return refuse(`"${text}" has an invalid host or port`);
  const url = new URL(text);
  if (!SCHEMES.includes(url.protocol)) return refuse(`"${text}" does not begin with https:// or http://`);
  if (url.username || url.password) return refuse("an origin has no user name or password");
  if (!HOST.test(url.hostname)) return refuse(`"${text}" has an invalid host or port`);
  const origin = `${url.protocol}//${url.host}`.toLowerCase();
  if (url.pathname.length > 1 || url.search || url.hash) return refuse(`"${text}" has a path, so write ${origin}`);
  return origin;
});
