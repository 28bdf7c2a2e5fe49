/** Fetches a bearer token for a member of the demo's cast. Undefined if the server no longer runs as a demo. */
export async function demoToken(member: string): Promise<string | undefined> {
  const response = await fetch("/demo/tokens", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ member }),
  });
  return response.ok ? ((await response.json()) as { token: string }).token : undefined;
}
