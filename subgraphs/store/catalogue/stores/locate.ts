// Finds the store that a phone is in or near, from the phone's position or its network address.
import { isIP } from "node:net";
import { z } from "zod";
import { coordinates } from "../../../../domain/imports/rows.ts";
import type { Store } from "../../../../generated/prisma/store/client.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import type { Runtime } from "../../runtime.ts";

const EARTH_RADIUS_METERS = 6_371_000;

const position = coordinates.extend({ accuracyMeters: z.number().min(0, "must not be negative").nullish() });

export type Position = z.infer<typeof position>;

export function parsePosition(input: { position: unknown }): Position {
  return parseInput(z.object({ position }), input).position;
}

/** An IP address, or a range of addresses in CIDR form. */
export const network = z
  .string()
  .trim()
  .pipe(z.union([z.cidrv4(), z.cidrv6(), z.ipv4(), z.ipv6()], "must be an address range, such as 203.0.113.0/28"));

export async function nearestStore({ db }: Runtime, from: Position): Promise<Store | null> {
  const stores = await db.store.findMany({ where: { latitude: { not: null } } });
  return stores.reduce<Store | null>(
    (best, store) => (best && metersTo(best, from) <= metersTo(store, from) ? best : store),
    null,
  );
}

/** True only if the phone is certainly outside the store, even allowing for the inaccuracy of its position. */
export function isOutside(store: Store, from: Position): boolean {
  return store.radiusMeters !== null && metersTo(store, from) - (from.accuracyMeters ?? 0) > store.radiusMeters;
}

/**
 * The store with the narrowest network range that contains the address. Null if there is none, or if two stores tie.
 */
export async function storeOnNetwork({ db }: Runtime, address: string | undefined): Promise<Store | null> {
  // A dual-stack listener shows an IPv4 client in IPv6 form. Remove that prefix, and any zone such as `%eth0`.
  const plainAddress = address?.replace(/^::ffff:(?=\d+\.)|%.*$/g, "");
  if (!plainAddress || !isIP(plainAddress)) return null;
  const [best, second] = await db.$queryRaw<{ id: string; bits: number }[]>`
    SELECT id, max(masklen(range::inet)) AS bits FROM "Store", unnest(networks) AS range
    WHERE ${plainAddress}::inet <<= range::inet GROUP BY id ORDER BY bits DESC LIMIT 2`;
  return best && best.bits !== second?.bits ? db.store.findUnique({ where: { id: best.id } }) : null;
}

/** The great-circle distance, by the haversine formula. */
function metersTo({ latitude, longitude }: Store, from: Position): number {
  const radians = (angle: number | null): number => ((angle ?? 0) * Math.PI) / 180;
  const haversine = (angle: number): number => Math.sin(angle / 2) ** 2;
  const a = radians(latitude);
  const b = radians(from.latitude);
  const h = haversine(b - a) + Math.cos(a) * Math.cos(b) * haversine(radians(longitude) - radians(from.longitude));
  return 2 * EARTH_RADIUS_METERS * Math.asin(Math.sqrt(Math.min(h, 1)));
}
