import { expect, test } from "vitest";
import { SUBGRAPH_NAMES } from "../../platform/runtime/subgraph-names.ts";
import { useRetailer } from "../support/retailer.ts";

const retailer = useRetailer();
const first = "1".repeat(32);
const second = "2".repeat(32);
const everything = async () => (await Promise.all(SUBGRAPH_NAMES.map((name) => retailer.dump(name)))).join("\n");
const keysIn = (text) => [...new Set([...text.matchAll(/[(,]([\da-f]{8})\.[\w-]{22,}/g)].map(([, id]) => id))];

test("no personal detail or private key is stored in the clear, and all are sealed anew under a new key", async () => {
  const shopper = await retailer.account("SHOPPER", { email: "quillon@example.org" });
  await shopper.do("detailsUpdate", { lastName: "Quillon", address: "7 Quillon Court" });
  await shopper.do("walletKnowledgeAdd", { label: "Facts", facts: '<urn:a> <urn:b> "Quillon" .' });
  const club = await retailer.newPartner({ tier: "club", rights: ["MEMBERS_MANAGE"] });
  await club.do("memberSave", { number: "1", name: "Zoë Quillon" });
  const read = async () => [
    await shopper.send("{ viewer { email } myDetails { lastName } myWallet { knowledge { label } } }"),
    await club.get('{ members(search: "quillon ZOE") { nodes { name } } }'),
  ];
  const answers = await read();
  const before = await everything();
  expect(answers).toMatchObject([
    { data: { viewer: { email: "quillon@example.org" } } },
    { nodes: [{ name: "Zoë Quillon" }] },
  ]);
  expect(before).not.toMatch(/quillon|""d"":/i);

  const seen = keysIn(before);
  for (const encryptionKeys of [`secret,${first}`, first, `${second},${first}`, second]) {
    await retailer.restart({ encryptionKeys });
    expect(await read()).toEqual(answers);
    seen.push(...keysIn(await everything()));
  }
  const [a, , b, c] = seen;
  expect([seen, new Set(seen).size]).toEqual([[a, a, b, c, c], 3]);
  await retailer.newPartner();
  await expect(retailer.restart({ encryptionKeys: first })).rejects.toThrow(
    `under a key (${c}) that this process lacks`,
  );
});
