import { byKey, sharedLoader } from "../../../platform/subgraph/loaders.ts";
import type { Loader } from "../runtime.ts";

interface Content {
  gtin: string;
  /** What shoppers see: the value from the brand's server if there is one, and otherwise the hosted value. */
  description: string | null;
  specs: unknown;
  hostedDescription: string | null;
  hostedSpecs: unknown;
}

export const loadContent: Loader<Content | null> = sharedLoader(({ sql }) =>
  byKey(
    (content) => content.gtin,
    (gtins) => sql.$queryRaw<Content[]>`
      SELECT gtin,
        NULLIF(COALESCE(copied.description, hosted.description), '') AS description,
        COALESCE(copied.specs, hosted.specs) AS specs,
        hosted.description AS "hostedDescription",
        hosted.specs AS "hostedSpecs"
      FROM (SELECT * FROM "ProductContent" WHERE gtin = ANY(${gtins}) AND "copiedFrom" IS NULL) AS hosted
      FULL JOIN (SELECT * FROM "CopiedContent" WHERE gtin = ANY(${gtins})) AS copied USING (gtin)`,
  ),
);
