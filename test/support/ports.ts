import { once } from "node:events";
import { connect, createServer } from "node:net";

let taken = 0;

/**
 * Finds free ports below the range that the system assigns, so the system cannot reassign one while its server is
 * stopped.
 */
export async function freePorts(count) {
  const ports = [];
  while (ports.length < count) {
    const port = 10_000 + ((process.pid * 997 + taken++) % 20_000);
    const probe = createServer().listen(port, "127.0.0.1");
    if (await once(probe, "listening").catch(() => false))
      ports.push(await once(probe.close(), "close").then(() => port));
  }
  return ports;
}

/** A TCP proxy to a loopback port, which records all bytes in both directions. */
export async function wiretap(targetPort) {
  const tap = { toTarget: [], fromTarget: [], blocked: false };
  const sockets = new Set();
  const server = createServer((near) => {
    if (tap.blocked) return near.destroy();
    const far = connect(targetPort, "127.0.0.1");
    for (const [from, to, record] of [
      [near, far, tap.toTarget],
      [far, near, tap.fromTarget],
    ]) {
      sockets.add(from);
      from.on("data", (chunk) => record.push(chunk)).pipe(to);
      from.on("error", () => to.destroy()).on("close", () => sockets.delete(from));
    }
  }).listen(0, "127.0.0.1");
  await once(server, "listening");

  const cut = () => {
    for (const socket of sockets) socket.destroy();
  };
  return Object.assign(tap, {
    origin: `http://127.0.0.1:${server.address().port}`,
    cut,
    async stop() {
      cut();
      await once(server.close(), "close");
    },
  });
}
