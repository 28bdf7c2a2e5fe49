import type { Resolvers } from "../../../generated/schema/privacy.ts";
import { paginate } from "../../../platform/subgraph/pagination.ts";

export const auditResolvers: Resolvers = {
  Query: {
    auditRecords: (_, { shopperId, ...args }, { runtime }) =>
      paginate(args, "id", (page) =>
        runtime.db.auditRecord.findMany({ ...page, where: shopperId ? { shopperId } : {}, orderBy: { id: "desc" } }),
      ),
  },
  AuditRecord: {
    organization: ({ organizationId }) => ({ id: organizationId }),
  },
};
