import type { Cell } from "./formats/format.ts";
import { RowProblem } from "./row-problem.ts";
import { isBlank } from "./values.ts";

/** For each kind of inactive state: the status words that mean it, and the headers under which "yes" means it. */
const INACTIVE = {
  suspended: { statuses: /^(suspended|inactive|lapsed|expired|cancell?ed)$/, header: /suspend/i },
  blocked: { statuses: /^(blocked|lost|stolen|replaced|suspended|inactive|expired|cancell?ed)$/, header: /block/i },
};

/**
 * Whether a member or a card is inactive. Null if the cell is blank. Under a header such as "Status", "yes" and "no"
 * are ambiguous, so they are rejected.
 */
export function isInactive(cell: Cell, header: string | null | undefined, word: keyof typeof INACTIVE): boolean | null {
  const status = String(cell).toLowerCase();
  const takesYesOrNo = INACTIVE[word].header.test(header ?? "");
  if (isBlank(cell)) return null;
  if (INACTIVE[word].statuses.test(status) || (takesYesOrNo && /^(y|yes|true|1)$/.test(status))) return true;
  if (/^(active|current)$/.test(status) || (takesYesOrNo && /^(n|no|false|0)$/.test(status))) return false;
  throw new RowProblem("STATUS_UNKNOWN", `"${status.slice(0, 40)}" is neither "active" nor "${word}".`);
}
