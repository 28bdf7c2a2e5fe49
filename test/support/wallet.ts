/** A shopper with a wallet, and short helpers for the wallet operations that tests use. */
export async function walletOwner(retailer, options) {
  const owner = await retailer.visitor(options);
  const { address } = await owner.get("{ myWallet { address } }");
  const last = (list) => list.at(-1).id;
  return Object.assign(owner, {
    address,
    name: `<urn:aislewise:${address}>`,
    know: async (facts, more) =>
      last(
        (await owner.do("walletKnowledgeAdd", { label: "Facts", facts, ...more }, "wallet { knowledge { id } }")).wallet
          .knowledge,
      ),
    use: async (resource) =>
      last(
        (
          await owner.do(
            "walletResourceAdd",
            { label: "a service", kind: "HTTP", cacheSeconds: 0, ...resource },
            "wallet { resources { id } }",
          )
        ).wallet.resources,
      ),
    rule: async (rule) =>
      (await owner.do("walletRuleAdd", { granted: true, purpose: "ENQUIRY", ...rule }, "wallet { rules { id } }"))
        .wallet.rules[0].id,
    /** Queries this wallet as `asker`. Returns the labels of each result row. */
    tells: (asker, query) => ask(asker, address, query),
    trace: async () =>
      (await owner.get("{ myWalletTraces(first: 1) { nodes { steps { step text } } } }")).nodes[0].steps,
  });
}

export async function ask(asker, address, query) {
  const rows = await asker.get(
    "query($address: ID!, $query: String!) { walletQuery(address: $address, query: $query) { values { label } } }",
    { address, query },
  );
  return rows.map(({ values }) => values.map(({ label }) => label).join() || "yes");
}

const stamp = (time) => new Date(time).toISOString().replace(/[-:]|\.\d+/g, "");

export const calendarOf = (...events) =>
  [
    "BEGIN:VCALENDAR",
    "VERSION:2.0",
    ...events.flatMap((lines) => ["BEGIN:VEVENT", "UID:1", ...lines, "END:VEVENT"]),
    "END:VCALENDAR",
    "",
  ].join("\r\n");

/** A calendar event that began an hour before `now`, and ends an hour after it. */
export const goingOn = (now, ...more) => [`DTSTART:${stamp(now - 3_600_000)}`, "DURATION:PT2H", ...more];
