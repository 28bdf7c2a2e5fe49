import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import Fastify from "fastify";
import { Demo } from "../demo/demo.ts";
import { DemoServer } from "../demo/demo-server.ts";
import { MAX_BODY_BYTES } from "../gateway/admission.ts";
import { GRAPHQL_PATH } from "../gateway/http.ts";
import { startGateway } from "../gateway/index.ts";
import { keyRing } from "../platform/crypto/keys.ts";
import { Vault } from "../platform/crypto/vault.ts";
import { lockDataFolder } from "../platform/files/data-folder.ts";
import { type Clock, SECOND } from "../platform/runtime/clock.ts";
import { createLogger } from "../platform/runtime/log.ts";
import { SUBGRAPH_NAMES } from "../platform/runtime/subgraph-names.ts";
import { type Stoppable, startAll } from "../platform/runtime/tasks.ts";
import { serveSubgraph } from "../platform/transport/http-server.ts";
import { smtpMailer } from "../platform/transport/mail.ts";
import { Outbound } from "../platform/transport/outbound.ts";
import type { Subgraphs } from "../platform/transport/subgraph.ts";
import { readCertificate } from "./certificate.ts";
import { serveFiles } from "./file-routes.ts";
import { listen } from "./listener.ts";
import { serveProbes } from "./probes.ts";
import { databaseName, embedsPostgres, runsPart, type Settings } from "./settings.ts";
import { readEncryptionKeys, readOrCreateSecret, startPostgresIn } from "./stored-secrets.ts";
import { startSubgraphs } from "./subgraphs.ts";
import { startTelemetry } from "./telemetry.ts";

export interface RunningServer extends Stoppable {
  origin: string;
  /** The GraphQL URL. */
  url: string;
  subgraphs: Subgraphs;
}

export interface ServerOptions {
  clock?: Clock;
  /** Called with each message for the operator. */
  notice?(line: string): void;
}

/** Starts the gateway and the subgraphs, or only those that `--only` names. Resolves when they answer requests. */
export function startServer(settings: Settings, options: ServerOptions = {}): Promise<RunningServer> {
  const { clock = () => new Date(), notice = () => undefined } = options;
  const log = createLogger(settings.logLevel);
  const localSubgraphs = SUBGRAPH_NAMES.filter((name) => runsPart(settings, name));
  const usesEmbeddedPostgres = embedsPostgres(settings);

  return startAll(async (parts) => {
    const certificate = await readCertificate(settings);
    // A process that is given its secret and its databases keeps nothing on disk.
    const needsFolder = usesEmbeddedPostgres || settings.demo || !settings.secret;
    const folder = needsFolder ? parts.add(await lockDataFolder(settings.data)) : null;
    const databaseNames = SUBGRAPH_NAMES.map((name) => databaseName(settings, name));
    const demoSettings = {
      historyDays: settings.demoHistoryDays,
      withBrandSubgraph: runsPart(settings, "identity"),
      databaseNames,
    };
    const demo = folder && settings.demo ? await Demo.in(folder, demoSettings, notice) : null;
    const listener = parts.add(await listen(settings.host, settings.port, certificate));
    // Brand agents and the demo's seeding connect by loopback, which the certificate does not cover. So with TLS they
    // get a second, plain HTTP listener.
    const internalListener = certificate ? parts.add(await listen("127.0.0.1", 0)) : listener;
    const listeners = [...new Set([listener, internalListener])];
    const url = listener.origin + GRAPHQL_PATH;
    const internalUrl = internalListener.origin + GRAPHQL_PATH;
    const keys = keyRing(settings.secret ?? (folder ? await readOrCreateSecret(folder) : ""));

    let { databaseUrl } = settings;
    if (folder && usesEmbeddedPostgres) {
      databaseUrl = parts.add(await startPostgresIn(folder, keys, notice)).url;
      await demo?.discardHalfSeeded(databaseUrl);
    }
    const demoBankSettings =
      demo && !settings.bankUrl && runsPart(settings, "store")
        ? parts.add(demo.openBank(internalListener.origin, clock)).settings
        : {};
    const resolvedSettings = {
      ...settings,
      ...demoBankSettings,
      databaseUrl,
      gatewayUrl: settings.gatewayUrl ?? internalUrl,
      publicUrl: settings.publicUrl ?? listener.origin,
    };
    const telemetry = await startTelemetry(parts, settings);
    const outbound = new Outbound(settings.outboundHosts, demo?.standIns(internalListener.origin));
    const { subgraphs, jobs, checks } = await startSubgraphs(parts, resolvedSettings, {
      telemetry,
      keys,
      vault: new Vault(keys, await readEncryptionKeys(settings)),
      clock,
      log,
      mailer: settings.smtpUrl ? await smtpMailer(settings.smtpUrl, settings.mailFrom ?? "") : demo?.mailbox,
      outbound,
    });

    // The body limit is above the public one, because the gateway adds to a request before it sends it to a subgraph.
    const app = Fastify({
      genReqId: () => randomUUID(),
      bodyLimit: 4 * MAX_BODY_BYTES,
      trustProxy: settings.trustedProxies.length > 0 && settings.trustedProxies,
    });
    let isDraining = false;
    serveProbes(app, () => isDraining, checks);
    const gateway = runsPart(settings, "gateway")
      ? parts.add(await startGateway(app, subgraphs, settings, { clock, log, telemetry, keys, outbound }))
      : null;
    if (gateway) checks.set("schema", gateway.checkSchema);
    for (const name of settings.only ? localSubgraphs : []) serveSubgraph(app, name, subgraphs[name], keys);
    if (gateway) await serveFiles(app, internalUrl, log);
    demo?.serve(app, subgraphs, clock);
    await app.ready();

    for (const each of listeners) {
      each.open({ request: app.routing, upgrade: gateway?.sockets.upgrade ?? ((_, socket) => socket.destroy()) });
    }
    parts.add({
      async stop() {
        isDraining = true;
        await sleep(settings.drainSeconds * SECOND);
        // Brand agents are clients of the gateway, so the gateway keeps answering until the jobs have stopped.
        await jobs
          .stop()
          .finally(() => Promise.all([...listeners.map((each) => each.stop()), gateway?.sockets.stop(), app.close()]));
      },
    });

    await demo?.prepare(url, new DemoServer(internalUrl, subgraphs, clock));
    return { origin: listener.origin, url, subgraphs };
  });
}
