import type { Logger } from "pino";
import { pruneRateLimits } from "../../platform/database/rate-limit.ts";
import { MINUTE, SECOND } from "../../platform/runtime/clock.ts";
import { repeat, type Stoppable } from "../../platform/runtime/tasks.ts";
import { takeTurns } from "../../platform/runtime/turns.ts";
import { dropStaleImports } from "../../platform/subgraph/import-staging.ts";
import { claimUnsent, mailLink } from "./accounts/mail/links.ts";
import { forgetOldProofs } from "./partners/members/proofs.ts";
import type { Runtime } from "./runtime.ts";
import { pruneExpired } from "./tokens/issue.ts";

/** Starts the subgraph's background jobs. */
export function startJobs(runtime: Runtime, log: Logger): Stoppable[] {
  const { clock, mailer } = runtime;
  const jobs = [
    repeat("Pruning tokens", 10 * MINUTE, log, async () => {
      await runtime.events.prune();
      await pruneRateLimits(runtime.db, clock());
      await pruneExpired(runtime);
      await forgetOldProofs(runtime);
      await dropStaleImports(runtime.db, clock());
    }),
  ];
  if (mailer)
    jobs.push(
      takeTurns(
        "Mailing links",
        SECOND / 2,
        log,
        () => claimUnsent(runtime),
        (link) => mailLink(runtime, link),
      ),
    );
  return jobs;
}
