import type { Placement } from "../../../domain/grants/scopes.ts";
import type { Placements } from "../../../platform/access/scope.ts";
import type { Context } from "../context.ts";
import { statementFor } from "./ledger/statement.ts";
import { placeTerms } from "./memberships/placement.ts";

export const placements: Placements<Context, Placement> = {
  ids: {
    termsId: {
      what: "agreement or benefit",
      async place(id, context) {
        const row = await context.runtime.db.membershipTerms.findUnique({ where: { id } });
        return row && placeTerms(row, context);
      },
    },
  },
  types: { MemberBenefit: placeTerms },
  narrowedBy: { "Query.statement": statementFor },
};
