import DataLoader from "dataloader";
import type { DataCategory } from "../../../generated/schema/types.ts";
import { type Caller, CHAIN } from "../../../platform/access/caller.ts";
import type { AccessContext } from "../../../platform/access/enforce.ts";
import type { Runtime } from "../runtime.ts";
import { mayRelease } from "./policy.ts";
import { Subject } from "./subject.ts";

interface Question {
  subject: Subject;
  category: DataCategory;
}

/** What `@needToKnow` asks. The fields of one request are decided together, with one audit record for each subject. */
export function gateFor(runtime: Runtime, caller: Caller): NonNullable<AccessContext["gate"]> {
  const decisions = new DataLoader((questions: readonly Question[]) => decide(runtime, caller, questions), {
    cache: false,
  });
  return async (source, category) => source instanceof Subject && decisions.load({ subject: source, category });
}

/** Returns only once the audit records have committed. If they cannot, nothing is released. */
async function decide({ db, clock }: Runtime, caller: Caller, questions: readonly Question[]): Promise<boolean[]> {
  const consents = await db.consent.findMany({
    where: { shopperId: { in: questions.map(({ subject }) => subject.shopperId) } },
  });
  const agreed = new Set(consents.map(({ shopperId, purpose, category }) => `${shopperId} ${purpose} ${category}`));

  const outcomes = new Map<Subject, { released: Set<DataCategory>; refused: Set<DataCategory> }>();
  const answers = questions.map(({ subject, category }) => {
    const { shopperId, purpose } = subject;
    const allowed = mayRelease(caller, purpose, category, agreed.has(`${shopperId} ${purpose} ${category}`));
    const outcome = outcomes.get(subject) ?? { released: new Set(), refused: new Set() };
    outcomes.set(subject, outcome);
    outcome[allowed ? "released" : "refused"].add(category);
    return allowed;
  });

  await db.auditRecord.createMany({
    data: [...outcomes].map(([{ shopperId, purpose }, { released, refused }]) => ({
      at: clock(),
      shopperId,
      purpose,
      recipientId: caller.id,
      organizationId: caller.organizationId ?? CHAIN,
      grantIds: caller.hops.map((hop) => hop.grantId),
      released: [...released],
      refused: [...refused],
    })),
  });
  return answers;
}
