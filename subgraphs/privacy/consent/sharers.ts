import { standingOf } from "../agreements/standing.ts";
import type { Runtime } from "../runtime.ts";
import { vocabularyOf } from "../vocabulary/vocabulary.ts";
import { agrees } from "./agrees.ts";

/** Those who let a partner know their segment, without conditions. Only totals of them reach it, so there is no release to record. */
export async function segmentSharers(
  { db, vault }: Runtime,
  organizationId: string,
  shopperIds: string[],
): Promise<string[]> {
  const vocabulary = await vocabularyOf(db);
  const use = { purpose: "OFFERS", category: "SEGMENT", recipient: await standingOf(db, organizationId) };
  const choices = await db.choice.findMany({ where: { shopperId: { in: shopperIds } } });
  return shopperIds.filter((id) => {
    const own = choices.filter(({ shopperId }) => shopperId === id);
    return agrees(vault, vocabulary, own, use, "lasting");
  });
}
