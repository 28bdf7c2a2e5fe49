import { groupBy } from "../../../../platform/runtime/groups.ts";
import type { Runtime } from "../../runtime.ts";
import { vocabularyOf } from "../../vocabulary/vocabulary.ts";
import { standingOf } from "../standing/standing.ts";
import { consentsWithoutWallet } from "./without-wallet.ts";

/**
 * Returns those of the shoppers who let this partner know their segment, without conditions. The partner gets only
 * totals over them, so no audit record is written.
 */
export async function segmentSharers(
  { db, vault }: Runtime,
  organizationId: string,
  shopperIds: string[],
): Promise<string[]> {
  const vocabulary = await vocabularyOf(db);
  const use = { purpose: "OFFERS", category: "SEGMENT", recipient: await standingOf(db, organizationId) };
  const all = await db.choice.findMany({ where: { shopperId: { in: shopperIds } } });
  const choices = groupBy(all, ({ shopperId }) => shopperId);
  return shopperIds.filter((id) => consentsWithoutWallet(vault, vocabulary, choices.get(id) ?? [], use, "lasting"));
}
