import { Option } from "commander";
import { z } from "zod";
import { publicKeyText } from "../platform/crypto/jwk.ts";
import { FROM_THE_SECRET } from "../platform/crypto/vault.ts";
import { OperatorError } from "../platform/errors/operator-error.ts";
import { perSubgraph, SUBGRAPH_NAMES, type SubgraphName } from "../platform/runtime/subgraph-names.ts";
import { corsOrigin } from "./cors-origin.ts";

const PARTS = ["gateway", ...SUBGRAPH_NAMES] as const;
export type Part = (typeof PARTS)[number];

const DEFAULT_DATA_FOLDER = ".aislewise/data";
export const DEFAULT_DEMO_FOLDER = ".aislewise/demo";
export const DEFAULT_PORT = 4000;

function wholeNumber(min: number, max: number): z.ZodType<number> {
  const message = `must be a whole number from ${min} to ${max}`;
  return z.coerce
    .string()
    .regex(/^\d+$/, message)
    .transform(Number)
    .pipe(z.number().min(min, message).max(max, message));
}

const httpUrl = z.url({ protocol: /^https?$/, error: "must be an http or https URL" });
const postgresUrl = z.url({
  protocol: /^postgres(ql)?$/,
  error: "must be a URL like postgres://user:password@host/database",
});
const hosts = z.preprocess(
  (input) =>
    String(input ?? "")
      .toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean),
  z.array(
    z.string().regex(/^([\w.-]+|\[[\da-f:]+\])(:\d+)?$/, "must list hosts like hooks.example.com or 10.1.2.3:8080"),
  ),
);
const listOf = (item: z.ZodType<string>): z.ZodType<string[]> =>
  z.preprocess(
    (input) =>
      String(input ?? "")
        .split(/[\s,]+/)
        .filter(Boolean),
    z.array(item),
  );
export const encryptionKeyList = listOf(
  z.string().refine((key) => key.length >= 32 || key === FROM_THE_SECRET, "must list keys of at least 32 characters"),
);
const subgraphName = z.enum(SUBGRAPH_NAMES, `must name one of ${SUBGRAPH_NAMES.join(", ")}`);

/**
 * A setting with a value for each subgraph, written `store=VALUE`. The flag can be repeated. In an environment
 * variable, the pairs are separated by spaces.
 */
function perSubgraphValue<Value>(value: z.ZodType<Value>): z.ZodType<Partial<Record<SubgraphName, Value>>> {
  const pairs = (input: unknown): string[][] =>
    [input ?? []].flat().flatMap((text) =>
      String(text)
        .split(/\s+/)
        .filter(Boolean)
        .map((pair) => pair.split(/=(.*)/, 2)),
    );
  return z.preprocess(pairs, z.array(z.tuple([subgraphName, value], "must be NAME=URL"))).transform(Object.fromEntries);
}

/**
 * Each setting has a flag and an environment variable: `--data` is `AISLEWISE_DATA`. In `meta`, `description` is the
 * help text and `value` is the placeholder for the flag's value.
 */
const settingsSchema = z.object({
  demo: z.boolean().default(false).meta({ description: "create a demo retailer, and let anyone sign in as its users" }),
  demoHistoryDays: wholeNumber(0, 80)
    .default(21)
    .meta({ value: "n", description: "days of history that a new demo simulates" }),
  data: z
    .string()
    .min(1, "must name a folder")
    .optional()
    .meta({
      value: "dir",
      description: `folder for the database and the secret (default: ${DEFAULT_DATA_FOLDER}, or ${DEFAULT_DEMO_FOLDER})`,
    }),
  host: z
    .string()
    .min(1, "must be an address")
    .default("127.0.0.1")
    .meta({ value: "address", description: "address to listen on" }),
  port: wholeNumber(0, 65_535)
    .default(DEFAULT_PORT)
    .meta({ value: "n", description: "port to listen on; 0 picks a free port" }),
  tlsCert: z
    .string()
    .optional()
    .meta({ value: "file", description: "serve HTTPS with this certificate chain, in PEM form" }),
  tlsKey: z.string().optional().meta({ value: "file", description: "the certificate's private key, in PEM form" }),
  databaseUrl: postgresUrl.optional().meta({
    value: "url",
    description: "a PostgreSQL server to use instead of the embedded one, as a user who may create databases and roles",
  }),
  databasePrefix: z
    .string()
    .regex(/^[a-z][a-z0-9_]{0,39}$/, "must be up to 40 lower-case letters, digits and underscores")
    .default("aislewise")
    .meta({ value: "name", description: "prefix for the names of the databases and roles" }),
  subgraphDatabase: perSubgraphValue(postgresUrl).meta({
    value: "name=url...",
    description: "an existing database for one subgraph",
  }),
  only: z
    .preprocess(
      (input) => (typeof input === "string" ? input.split(",") : input),
      z.array(z.enum(PARTS, `must list some of ${PARTS.join(", ")}`)),
    )
    .optional()
    .meta({ value: "parts", description: `run only these parts, separated by commas: ${PARTS.join(", ")}` }),
  subgraphUrl: perSubgraphValue(listOf(httpUrl)).meta({
    value: "name=url...",
    description: "with --only: the URL of another subgraph; separate replicas with commas",
  }),
  gatewayUrl: httpUrl.optional().meta({ value: "url", description: "with --only: the GraphQL URL for brand agents" }),
  natsUrl: listOf(z.url({ protocol: /^(nats|tls)$/, error: "must list URLs like nats://host:4222" })).meta({
    value: "urls",
    description: "NATS servers, through which replicas notify each other of new events",
  }),
  trustedProxies: listOf(
    z.union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()], "must list addresses or networks, like 10.0.0.0/8"),
  ).meta({ value: "networks", description: "the proxies whose X-Forwarded-For header is trusted" }),
  corsOrigins: listOf(corsOrigin).meta({
    value: "origins",
    description: "the other origins whose pages may call the API, such as https://shop.example.com",
  }),
  requestsPerMinute: wholeNumber(1, 10_000_000)
    .default(120_000)
    .meta({ value: "n", description: "requests allowed to one caller, contract or address, on each gateway" }),
  requestsAtOnce: wholeNumber(1, 100_000)
    .default(500)
    .meta({ value: "n", description: "concurrent requests on each gateway; more are rejected" }),
  socketsPerCaller: wholeNumber(1, 100_000)
    .default(100)
    .meta({ value: "n", description: "open sockets allowed to one caller, contract or address" }),
  subscriptionsPerCaller: wholeNumber(1, 100_000)
    .default(200)
    .meta({ value: "n", description: "open subscriptions allowed to one caller, contract or address" }),
  stallSeconds: wholeNumber(1, 60)
    .default(24)
    .meta({ value: "n", description: "time limit for a subscriber to read, and for a request body to arrive" }),
  registeredOperations: z.string().min(1, "must name a file").optional().meta({
    value: "file",
    description: "run only the operations in this GraphQL file or Apollo manifest, and Aislewise's own",
  }),
  metricsPort: wholeNumber(1, 65_535)
    .optional()
    .meta({ value: "n", description: "serve Prometheus metrics on this port" }),
  metricsHost: z
    .string()
    .min(1, "must be an address")
    .default("127.0.0.1")
    .meta({ value: "address", description: "address to serve metrics on" }),
  otlpUrl: httpUrl
    .optional()
    .meta({ value: "url", description: "send OpenTelemetry traces here, such as http://collector:4318/v1/traces" }),
  drainSeconds: wholeNumber(0, 300)
    .default(0)
    .meta({ value: "n", description: "how long to keep serving after /ready starts to return 503" }),
  publicUrl: httpUrl.optional().meta({ value: "url", description: "the public URL of the pages, for links in e-mail" }),
  smtpUrl: z
    .url({ protocol: /^smtps?$/, error: "must be a URL like smtp://user:password@host:587" })
    .optional()
    .meta({ value: "url", description: "the mail server for address verification and password resets" }),
  mailFrom: z
    .string()
    .regex(/^[^\r\n]*@[^\r\n]*$/, "must be an e-mail address")
    .optional()
    .meta({ value: "address", description: "the sender address of e-mail" }),
  oidcIssuer: httpUrl.optional().meta({ value: "url", description: "the retailer's OpenID Connect provider" }),
  oidcClientId: z
    .string()
    .min(1, "must name a client")
    .optional()
    .meta({ value: "id", description: "Aislewise's client id at the OpenID Connect provider" }),
  oidcName: z
    .string()
    .min(1, "must be a name")
    .default("single sign-on")
    .meta({ value: "name", description: "what the sign-in button calls the provider" }),
  oidcEmails: z
    .enum(["verified", "all"], "must be verified or all")
    .default("verified")
    .meta({ value: "which", description: "which e-mail addresses from the provider are trusted: verified or all" }),
  tokenMinutes: wholeNumber(1, 1440).default(15).meta({ value: "n", description: "how long a bearer token lasts" }),
  visitTimeoutMinutes: wholeNumber(1, 1440)
    .default(60)
    .meta({ value: "n", description: "idle time after which a visit ends" }),
  pseudonymMinutes: wholeNumber(1, 1440)
    .default(15)
    .meta({ value: "n", description: "how long an intent can be answered" }),
  scansPerMinute: wholeNumber(1, 60_000)
    .default(60)
    .meta({ value: "n", description: "scans, and check-ins, allowed to one shopper" }),
  partnerRequestsPerMinute: wholeNumber(1, 6_000_000)
    .default(30_000)
    .meta({ value: "n", description: "offers, profiles and polls allowed under one contract" }),
  outboundHosts: hosts.meta({
    value: "hosts",
    description: "the only hosts that webhooks, brands' servers and outside subgraphs may be on, separated by commas",
  }),
  walletHosts: hosts.meta({
    value: "hosts",
    description: "the only hosts of the calendars and services that wallets may call",
  }),
  issuerHosts: hosts.meta({
    value: "hosts",
    description: "the only hosts of outside membership issuers that /shop and the store may call",
  }),
  bankUrl: httpUrl.optional().meta({ value: "url", description: "the bank that takes payments by phone" }),
  bankKey: publicKeyText
    .optional()
    .meta({ value: "key", description: "the public key that verifies the bank's responses" }),
  bankPayee: z
    .string()
    .min(1, "must name an account")
    .optional()
    .meta({ value: "account", description: "the retailer's account at the bank" }),
  brandRefreshSeconds: wholeNumber(1, 86_400)
    .default(60)
    .meta({ value: "n", description: "how often content and fields on products are copied from a brand's server" }),
  subgraphTimeoutSeconds: wholeNumber(1, 60)
    .default(3)
    .meta({ value: "n", description: "time limit for a live call to an outside subgraph" }),
  schemaSwitchSeconds: wholeNumber(0, 60)
    .default(5)
    .meta({ value: "n", description: "least time between two changes of a gateway's schema" }),
  userModelRefreshMinutes: wholeNumber(1, 10_080)
    .default(60)
    .meta({ value: "n", description: "how often suppliers' shared customer records are copied" }),
  eventRetentionDays: wholeNumber(1, 3650)
    .default(7)
    .meta({ value: "n", description: "how long events are kept, so that clients can resume from a cursor" }),
  visitRetentionDays: wholeNumber(1, 3650)
    .default(90)
    .meta({ value: "n", description: "how long a finished visit is kept" }),
  logLevel: z
    .enum(["silent", "error", "warn", "info", "debug"], "must be silent, error, warn, info or debug")
    .default("warn")
    .meta({ value: "level", description: "silent, error, warn, info or debug" }),
  // Secrets have no flags, because every user of the machine can read a command line.
  secret: z.string().min(32, "must be at least 32 characters").optional(),
  oidcClientSecret: z.string().optional(),
  encryptionKeys: encryptionKeyList,
});

export type Settings = z.infer<typeof settingsSchema> & { data: string };

const flagOf = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
const variableOf = (key: string): string => `AISLEWISE_${key.replace(/[A-Z]/g, "_$&").toUpperCase()}`;

/** The settings that have no description, and so no flag. */
const SECRETS = Object.entries(settingsSchema.shape).flatMap(([key, schema]) =>
  schema.meta()?.description ? [] : key,
);

/** Reads the settings that can only be set in the environment. */
export function secretSettings(): Record<string, string | undefined> {
  return Object.fromEntries(SECRETS.map((key) => [key, process.env[variableOf(key)]]));
}

/** The command-line options for the settings in `only`, or for all settings. */
export function settingOptions(only?: readonly (keyof Settings)[]): Option[] {
  return Object.entries(settingsSchema.shape).flatMap(([key, schema]) => {
    const { value, description } = schema.meta() ?? {};
    if (!description || only?.includes(key as keyof Settings) === false) return [];
    // A flag without a value gets no environment variable. `--demo` opens every account to anyone, so a stray variable
    // must never switch it on.
    if (!value) return new Option(flagOf(key), description);
    const defaultNote = schema instanceof z.ZodDefault ? ` (default: ${schema.def.defaultValue})` : "";
    return new Option(`${flagOf(key)} <${value}>`, description + defaultNote).env(variableOf(key));
  });
}

/** Validates each setting, and then the combinations of settings. */
export function readSettings(input: Record<string, unknown>): Settings {
  const parsed = settingsSchema.safeParse(input);
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    const key = String(issue?.path[0]);
    const name = SECRETS.includes(key) ? variableOf(key) : `${flagOf(key)} (${variableOf(key)})`;
    throw new OperatorError(`${name} ${issue?.message}.`);
  }
  const settings = {
    ...parsed.data,
    data: parsed.data.data ?? (parsed.data.demo ? DEFAULT_DEMO_FOLDER : DEFAULT_DATA_FOLDER),
  };
  if (!settings.tlsCert !== !settings.tlsKey) throw new OperatorError("--tls-cert and --tls-key go together.");
  if (new Set([settings.bankUrl, settings.bankKey, settings.bankPayee].map(Boolean)).size > 1)
    throw new OperatorError("--bank-url, --bank-key and --bank-payee go together.");
  if (!settings.oidcIssuer !== !settings.oidcClientId)
    throw new OperatorError("--oidc-issuer and --oidc-client-id go together.");
  if (settings.smtpUrl && !(settings.mailFrom && settings.publicUrl))
    throw new OperatorError("--smtp-url needs --mail-from and --public-url.");
  const problem = settings.only && problemWithParts(settings);
  if (problem) throw new OperatorError(`With --only, ${problem}.`);
  return settings;
}

/** Whether this process runs the given part. */
export function runsPart({ only }: Settings, part: Part): boolean {
  return only?.includes(part) ?? true;
}

export function embedsPostgres(settings: Settings): boolean {
  return (
    !settings.databaseUrl && SUBGRAPH_NAMES.some((name) => runsPart(settings, name) && !settings.subgraphDatabase[name])
  );
}

export function databaseName(settings: Settings, name: SubgraphName): string {
  return `${settings.databasePrefix}_${name}`;
}

function problemWithParts(settings: Settings): string | undefined {
  if (settings.demo && !runsPart(settings, "gateway")) return "--demo belongs on the process that runs the gateway";
  if (!settings.secret) return "every process needs the same AISLEWISE_SECRET";
  if (runsPart(settings, "manufacturer") && !runsPart(settings, "gateway") && !settings.gatewayUrl)
    return "the manufacturer needs --gateway-url";
  const problems = perSubgraph((name) => {
    if (!runsPart(settings, name))
      return settings.subgraphUrl[name]?.length ? undefined : `say where ${name} runs: --subgraph-url ${name}=URL`;
    return (settings.subgraphDatabase[name] ?? settings.databaseUrl) ? undefined : `${name} needs --database-url`;
  });
  return Object.values(problems).find(Boolean);
}
