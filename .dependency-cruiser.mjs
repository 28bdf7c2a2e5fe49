// The import rules that `npm run lint` enforces. docs/architecture.md explains the layers.
import { readdirSync } from "node:fs";

/** What each top folder may import from the others. */
const MAY_IMPORT = {
  platform: [],
  domain: ["platform"],
  client: ["platform", "domain"],
  web: ["platform", "domain"],
  gateway: ["platform", "domain"],
  subgraphs: ["platform", "domain", "client"],
  importer: ["platform", "domain", "client"],
  demo: ["platform", "domain", "client"],
  server: ["platform", "domain", "client", "gateway", "subgraphs", "importer", "demo"],
  cli: ["platform", "domain", "client", "importer", "demo", "server"],
};

/** The areas of each folder, from the bottom up. An area imports only those before it. */
const AREAS = {
  platform: "errors runtime crypto files input database own-data access events transport subgraph federation",
  domain:
    "barcodes money rdf matching names insight statistics payments pricing grants campaigns agreements memberships imports",
  "subgraphs/store": "catalogue customers promotions shopping checkout partners insight own-data",
  "subgraphs/privacy": "vocabulary audit profile wallet gate wallet-agents identification outsourcing own-data",
  "subgraphs/identity": "organizations tokens accounts partners registry callers own-data",
  "subgraphs/manufacturer": "content servers people brand-agents own-data",
  web: `api demo ui account files grants identification intents privacy wallet insight campaigns memberships
    subgraphs graphiql shop staff till console partner agent home`,
};

const anyOf = (names) => `(${names.join("|")})`;
const forbid = (name, from, to) => ({ name, severity: "error", from, to });

function topFolderRule([folder, allowed]) {
  const own = `^${anyOf([folder, ...allowed, "generated"])}/`;
  return forbid(
    `${folder}-imports-only-lower-folders`,
    { path: `^${folder}/` },
    { dependencyTypes: ["local"], pathNot: own },
  );
}

function areaRules([folder, list]) {
  const areas = list.split(/\s+/);
  const unlisted = readdirSync(folder, { withFileTypes: true }).find(
    (entry) => entry.isDirectory() && !areas.includes(entry.name) && entry.name !== "node_modules",
  );
  if (unlisted) throw new Error(`Give ${folder}/${unlisted.name} a place in AREAS, in .dependency-cruiser.mjs.`);
  return areas
    .slice(0, -1)
    .map((area, at) =>
      forbid(
        `${area}-imports-only-lower-areas`,
        { path: `^${folder}/${area}/` },
        { path: `^${folder}/${anyOf(areas.slice(at + 1))}/` },
      ),
    );
}

export default {
  forbidden: [
    forbid("no-cycle", {}, { circular: true }),
    forbid("no-unresolved-import", {}, { couldNotResolve: true, pathNot: "\\?url$" }),
    ...Object.entries(MAY_IMPORT).map(topFolderRule),
    ...Object.entries(AREAS).flatMap(areaRules),
    forbid(
      "subgraphs-meet-only-through-graphql",
      { path: "^subgraphs/([^/]+)/" },
      { path: "^(subgraphs/[^/]+/|generated/prisma/)", pathNot: "^(subgraphs|generated/prisma)/$1/" },
    ),
    forbid(
      "a-subgraph-is-entered-through-its-index",
      { path: "^server/" },
      { path: "^subgraphs/", pathNot: "^subgraphs/[^/]+/index\\.ts$" },
    ),
    forbid(
      "runtime-and-context-know-no-area",
      { path: "^subgraphs/[^/]+/(runtime|context)\\.ts$" },
      { path: "^subgraphs/[^/]+/[^/]+/" },
    ),
    forbid("only-subgraphs-use-prisma", { pathNot: "^subgraphs/" }, { path: "^generated/prisma/" }),
    forbid(
      "only-brand-agents-use-the-sdk",
      { path: "^subgraphs/", pathNot: "^subgraphs/manufacturer/" },
      { path: "^client/" },
    ),
    forbid(
      "business-rules-import-no-graphql",
      { path: "^(subgraphs|domain)/" },
      { path: "node_modules/(graphql|@apollo)" },
    ),
  ],
  options: {
    // The peers are a package of their own, which may not be installed.
    exclude: "^bench/peers/",
    doNotFollow: { path: "node_modules|^generated/" },
    // An import of types counts like any other.
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "node", "default", "types"] },
    skipAnalysisNotInRules: true,
  },
};
