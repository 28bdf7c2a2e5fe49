export interface CastMember {
  name: string;
  role: string;
  about: string;
}

export interface Demo {
  cast: Record<string, CastMember>;
  stores: { west: string; east: string };
  products: { tv: string; plainTv: string; printer: string; rivalTv: string };
}

/** Null unless the server runs with `--demo`. */
export async function loadDemo(): Promise<Demo | null> {
  const response = await fetch("/demo/cast").catch(() => null);
  return response?.ok ? ((await response.json()) as Demo) : null;
}

/** A new bearer token for a member of the cast. */
export async function demoToken(member: string): Promise<string> {
  const response = await fetch("/demo/tokens", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ member }),
  });
  if (!response.ok) throw new Error("The demo could not sign you in.");
  return ((await response.json()) as { token: string }).token;
}
