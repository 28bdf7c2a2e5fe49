import type { FastifyInstance } from "fastify";
import { ChainLook, type ChainLookQuery } from "../generated/operations/gateway.ts";
import { ask } from "../platform/transport/ask.ts";
import type { Subgraph } from "../platform/transport/subgraph.ts";

type Branding = ChainLookQuery["chain"];

/** Serves the retailer's logo, and the web app manifest that makes the shop installable. */
export function serveBranding(app: FastifyInstance, identity: Subgraph): void {
  const loadBranding = async (): Promise<Branding> => (await ask(identity, ChainLook, {})).chain;

  app.get("/logo", async (_, reply) => {
    const { type, bytes } = logoOf(await loadBranding());
    // Without this policy, an SVG that is opened directly could run scripts in this origin.
    const headers = {
      "content-security-policy": "default-src 'none'; style-src 'unsafe-inline'; sandbox",
      "cache-control": "no-cache",
    };
    return reply.headers(headers).type(type).send(bytes);
  });

  app.get("/manifest.webmanifest", async (_, reply) => {
    const retailer = await loadBranding();
    return reply.type("application/manifest+json").send({
      name: retailer.name,
      start_url: "/shop",
      scope: "/shop",
      display: "standalone",
      theme_color: retailer.color,
      background_color: "#ffffff",
      icons: [{ src: "/logo", sizes: "any", type: logoOf(retailer).type }],
    });
  });
}

/** The retailer's own logo, or else a barcode icon in the retailer's colour. */
function logoOf({ logo, color }: Branding): { type: string; bytes: Buffer } {
  const [, type, base64] = /^data:([^;]+);base64,(.*)$/.exec(logo ?? "") ?? [];
  if (type && base64) return { type, bytes: Buffer.from(base64, "base64") };
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="7" fill="${color}"/><path d="M8 9h2v14H8zm4 0h1v14h-1zm3 0h3v14h-3zm5 0h1v14h-1zm3 0h1.5v14H23z" fill="#fff"/></svg>`;
  return { type: "image/svg+xml", bytes: Buffer.from(svg) };
}
