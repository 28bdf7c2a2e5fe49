// Querying, writing to and previewing a wallet. All three go through the privacy gate.
import { v7 as uuid } from "uuid";
import { z } from "zod";
import { literal, type Triple, textOf, variablesIn } from "../../../domain/rdf/triples.ts";
import type {
  WalletPreview,
  WalletPreviewInput,
  WalletRow,
  WalletWriteInput,
} from "../../../generated/schema/privacy.ts";
import { ANONYMOUS, type Caller, RETAILER } from "../../../platform/access/caller.ts";
import { normalizeCode } from "../../../platform/crypto/codes.ts";
import { keyedHash } from "../../../platform/crypto/secrets.ts";
import { type Rate, spendRateLimit } from "../../../platform/database/rate-limit.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { parseInput, text } from "../../../platform/input/parse.ts";
import { isSilenced } from "../profile/consent/silenced.ts";
import { walletAgentAsCaller, walletAgentById } from "../profile/wallet-agents.ts";
import type { Runtime } from "../runtime.ts";
import { type AccessRoute, changeWallet } from "../wallet/contents.ts";
import { DETAILS, ME, walletIri } from "../wallet/ontology.ts";
import { readPatterns } from "../wallet/patterns.ts";
import { accessRouteOf, WRITTEN_FOR_YOU } from "../wallet/visible-part.ts";
import type { DataRequest } from "./data-request.ts";
import { type DryRun, Gate } from "./gate.ts";
import { standardPermissions } from "./standard-permissions.ts";

const QUERY_RATE: Rate = { what: "questions to one wallet", count: 120, minutes: 1 };
const PREVIEWED_PREDICATES = [
  ...DETAILS.keys(),
  ...["segment", "location", "weather", "activity", "likes", "diet"].map(walletIri),
];

const appointmentInput = z
  .object({ label: text(200), startsAt: z.date(), endsAt: z.date() })
  .refine(({ startsAt, endsAt }) => startsAt < endsAt, "must end after it starts");

/** A data request whose permissions are the caller's standard uses for this purpose. */
export function standardDataRequest(
  { clock }: Runtime,
  caller: Caller,
  about: Pick<DataRequest, "shopperId" | "purpose" | "agentId">,
  operation: DataRequest["operation"] = "READ",
): DataRequest {
  const permissions = standardPermissions(caller, clock()).filter(({ purpose }) => purpose === about.purpose);
  return { ...about, operation, permissions: permissions.map((permission) => ({ ...permission, operation })) };
}

export function readQuery(query: string): Triple[] {
  const patterns = readPatterns(query, "query");
  if (patterns.length === 0)
    throw new Refusal("INVALID_INPUT", "A query has at least one pattern, such as `:me :location ?where`.", "query");
  return patterns;
}

/**
 * Finds the wallet behind an address, and counts the request against the rate limit. An address is the id of a
 * subscription to one of the caller's wallet agents, a person's random code, or an organisation's id. Any other address
 * behaves like an empty wallet.
 */
async function dataRequestForAddress(
  runtime: Runtime,
  caller: Caller,
  address: string,
  operation?: DataRequest["operation"],
): Promise<DataRequest> {
  const { db } = runtime;
  // The address is personal data, so it is hashed. This rate limit must outlast the owner's erasure, because a reset
  // count would tell the asker about the erasure.
  await spendRateLimit(
    db,
    QUERY_RATE,
    `${keyedHash(runtime.keys("wallet address"), address)}:${caller.id}`,
    runtime.clock(),
  );
  const subscription = await db.agentSubscription.findUnique({ where: { id: address } });
  if (
    subscription &&
    caller.kind === "PARTNER" &&
    (await walletAgentById(runtime, subscription.agentId)).organizationId === caller.organizationId
  ) {
    const { shopperId, agentId } = subscription;
    const dataRequest = standardDataRequest(runtime, caller, { shopperId, purpose: "ASSISTANCE", agentId }, operation);
    // A rule that denies reading does not normally affect writing. But a silenced wallet agent may not write either.
    return operation === "WRITE" && (await isSilenced(runtime, subscription))
      ? { ...dataRequest, permissions: [] }
      : dataRequest;
  }
  const wallet = await db.wallet.findFirst({
    where: { OR: [{ address: normalizeCode(address) }, { ownerId: address, ofOrganization: true }] },
    select: { ownerId: true },
  });
  return standardDataRequest(runtime, caller, { shopperId: wallet?.ownerId ?? null, purpose: "ENQUIRY" }, operation);
}

export async function queryWallet(
  runtime: Runtime,
  caller: Caller,
  address: string,
  query: string,
): Promise<WalletRow[]> {
  const patterns = readQuery(query);
  return (
    await new Gate(runtime, caller).query(await dataRequestForAddress(runtime, caller, address), [patterns])
  ).flat();
}

export async function writeToWallet(runtime: Runtime, caller: Caller, input: WalletWriteInput): Promise<void> {
  const { appointment } = parseInput(z.object({ appointment: appointmentInput.nullish() }), input);
  const triples = readPatterns(input.facts, "facts");
  const facts = [
    ...triples,
    ...(appointment ? [[ME, walletIri("appointment"), literal(appointment.label)] as const] : []),
  ];
  if (facts.length === 0 || variablesIn(triples).length > 0)
    throw new Refusal("INVALID_INPUT", "Give an appointment, or facts without variables.", "facts");
  const dataRequest = await dataRequestForAddress(runtime, caller, input.address, "WRITE");
  if (!(await new Gate(runtime, caller).mayWrite(dataRequest, facts)) || !dataRequest.shopperId)
    throw new Refusal("WRITE_REFUSED", "The wallet's rules do not let you write this.");

  const descriptions = triples.map((triple) => triple.slice(1).map(textOf).join(" ").replace(/^:/, ""));
  const label = `${WRITTEN_FOR_YOU}${descriptions.join("; ")}`.slice(0, 200);
  const writtenBy: AccessRoute | "owner" =
    caller.id === dataRequest.shopperId ? "owner" : accessRouteOf(dataRequest.agentId);
  await changeWallet(runtime, dataRequest.shopperId, (contents) => {
    const knowledge =
      triples.length > 0 ? [...contents.knowledge, { id: uuid(), label, writtenBy, triples }] : contents.knowledge;
    // Each write also removes the appointments that are over.
    const appointments = contents.appointments.filter(({ endsAt }) => new Date(endsAt) > runtime.clock());
    if (appointment) {
      appointments.push({
        id: uuid(),
        label: appointment.label,
        writtenBy,
        startsAt: appointment.startsAt.toISOString(),
        endsAt: appointment.endsAt.toISOString(),
      });
    }
    return { knowledge, appointments };
  });
}

/**
 * Shows the owner what an asker would be told. The asker is given every right, so this is the most they could learn.
 */
export async function previewWallet(
  runtime: Runtime,
  ownerId: string,
  { organizationId, agentId, address, at, query }: WalletPreviewInput,
): Promise<WalletPreview> {
  await spendRateLimit(runtime.db, QUERY_RATE, ownerId, runtime.clock());
  const { asker, purpose } = await previewedAsker(runtime, { organizationId, agentId });
  const dryRun: DryRun = { at: at ?? runtime.clock(), address: normalizeCode(address ?? ""), steps: [] };
  const queries = query
    ? [readQuery(query)]
    : PREVIEWED_PREDICATES.map((predicate): Triple[] => [[ME, predicate, `?${textOf(predicate).slice(1)}`]]);
  const answers = await new Gate(runtime, asker, dryRun).query(
    standardDataRequest(runtime, asker, { shopperId: ownerId, purpose, agentId: agentId ?? undefined }),
    queries,
  );
  return { rows: answers.flat(), steps: dryRun.steps };
}

/** The caller that a preview pretends to be, and the purpose for which such a caller asks. */
async function previewedAsker(
  runtime: Runtime,
  { organizationId, agentId }: Pick<WalletPreviewInput, "organizationId" | "agentId">,
): Promise<{ asker: Caller; purpose: string }> {
  if (agentId) return { asker: walletAgentAsCaller(await walletAgentById(runtime, agentId)), purpose: "ASSISTANCE" };
  const rights: Caller["rights"] = ["PROFILES_READ", "ADVICE_GIVE", "WALLETS_USE"];
  if (!organizationId) return { asker: { ...ANONYMOUS, kind: "SHOPPER", rights }, purpose: "ENQUIRY" };
  if (organizationId === RETAILER)
    return { asker: { ...ANONYMOUS, kind: "STAFF", organizationId, rights }, purpose: "ADVICE" };
  return { asker: { ...ANONYMOUS, kind: "PARTNER", organizationId, rights }, purpose: "OFFERS" };
}
