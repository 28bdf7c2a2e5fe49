import { parse } from "graphql";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { loadRegisteredOperations } from "../../gateway/limits/allow-list.ts";
import { TextStore } from "../../gateway/persisted/store.ts";
import { ANONYMOUS } from "../../platform/access/caller.ts";
import { fileOf } from "../support/command.ts";
import { manifestOf } from "../support/stock-clients.ts";

describe("the store of texts", () => {
  const shopper = (id) => ({ caller: { ...ANONYMOUS, kind: "SHOPPER", id: `${id}` } });
  const range = (length) => Array.from({ length }, (_, at) => at);
  const LARGEST = "x".repeat(2 ** 16);

  test("keeps the 200 texts that a client used last, without harm to other clients", () => {
    const store = new TextStore();
    store.add(shopper("quiet"), "0", "text");
    for (const at of range(202)) {
      store.add(shopper("busy"), `${at}`, "text");
      store.get(shopper("busy"), "0");
    }
    expect(range(202).filter((at) => !store.get(shopper("busy"), `${at}`))).toEqual([1, 2]);
    expect(store.get(shopper("quiet"), "0")).toBe("text");
  });

  test("keeps no text over 64 KiB, and at most 512 KiB for a client", () => {
    const store = new TextStore();
    for (const at of range(10)) store.add(shopper(1), `${at}`, LARGEST);
    store.add(shopper(1), "10", `${LARGEST}x`);
    expect(range(11).filter((at) => store.get(shopper(1), `${at}`))).toEqual([3, 4, 5, 6, 7, 8, 9]);
  });

  test.each([
    ["32 MiB", 300, LARGEST, 255],
    ["20,000 clients", 20_010, "text", 20_000],
  ])("keeps at most %s", (_, clients, text, most) => {
    const store = new TextStore();
    for (const at of range(clients)) for (const hash of "ab") store.add(shopper(at), hash, text);
    const kept = range(clients).filter((at) => store.get(shopper(at), "a"));
    expect(kept).toEqual(range(clients).slice(-kept.length));
    expect(kept.length).toSatisfy((count) => count >= Math.floor(most / 2) && count <= most);
  });

  test("cannot be filled so exactly that a client's lost texts show what another client sends", () => {
    const keptAfterFilling = () => {
      const store = new TextStore();
      for (const at of range(512)) store.add(shopper(at), "a", LARGEST);
      return range(512).filter((at) => store.get(shopper(at), "a")).length;
    };
    expect(new Set(range(20).map(keptAfterFilling)).size).toBeGreaterThan(5);
  });

  test.each([
    ['{ a(b: "kim@example.com") }', false],
    ['{ a(b: """kim@example.com""") }', false],
    ["{ a(b: 9520000001018) }", false],
    ["{ a(latitude: 50.82) }", false],
    ['{ a(b: "unfinished', false],
    ["query ($b: String) { a(b: $b, first: 200, c: OPEN, d: true) }", true],
  ])("keeps %s for a client without a token: %s", (text, isKept) => {
    const store = new TextStore();
    const client = { caller: ANONYMOUS, address: "10.0.0.1" };
    store.add(client, "hash", text);
    expect(store.get(client, "hash") === text).toBe(isKept);
  });
});

describe("a manifest", () => {
  const BODY = 'query Coffee { products(search: "café") { nodes { name } } }';
  const manifest = manifestOf({ one: BODY });
  const text = JSON.stringify(manifest, null, 2);
  const load = async (contents) => loadRegisteredOperations(await fileOf(contents, "manifest.json"));

  test.each([
    ["a byte order mark and CRLF", `\uFEFF\r\n${text.replaceAll("\n", "\r\n")}\r\n`],
    ["UTF-16", iconv.encode(text, "utf-16le", { addBOM: true })],
    ["big-endian UTF-16", iconv.encode(text, "utf-16be", { addBOM: true })],
    ["Windows-1252", iconv.encode(text, "windows-1252")],
    [
      "an operation twice",
      JSON.stringify({ ...manifest, operations: [...manifest.operations, ...manifest.operations] }),
    ],
  ])("is read with %s", async (_, contents) => {
    const registered = await load(contents);
    expect([...registered.manifest]).toEqual([["one", BODY]]);
    expect([registered.allows(parse(BODY)), registered.allows(parse(BODY.replace("é", "e")))]).toEqual([true, false]);
  });

  test("is recognised by its contents, whatever the file's name", async () => {
    expect((await loadRegisteredOperations(await fileOf(text, "operations"))).manifest.get("one")).toBe(BODY);
  });

  const withOperations = (...operations) => JSON.stringify({ ...manifest, operations });
  test.each([
    ["it is not valid JSON", text.slice(0, -5)],
    ["it is not valid JSON", `// The iOS app\n${text}`],
    ["it is not valid JSON", ""],
    ['its "format" is not "apollo-persisted-query-manifest"', JSON.stringify({ one: BODY })],
    ['its "format" is not', JSON.stringify(manifest.operations)],
    ["version must be 1", JSON.stringify({ ...manifest, version: 2 })],
    ["operations must be a list", JSON.stringify({ ...manifest, operations: {} })],
    ["operations[1].body must be a string", withOperations({ id: "a", body: BODY }, { id: "b" })],
    ["two different operations have the id a", withOperations({ id: "a", body: BODY }, { id: "a", body: "{ a }" })],
    ["the body with the id a is invalid. Syntax Error", withOperations({ id: "a", body: "query {" })],
    ["It has no query, mutation or subscription", withOperations({ id: "a", body: "fragment F on Store { id }" })],
  ])("is refused because %s", async (problem, contents) => {
    await expect(load(contents)).rejects.toThrow(problem);
  });
});
