/**
 * A case-insensitive Prisma filter for text that contains `search`. Prisma passes `contains` to LIKE unchanged, so the
 * wildcards are escaped here.
 */
export function containing(search: string): { contains: string; mode: "insensitive" } {
  return { contains: search.trim().replace(/[\\%_]/g, "\\$&"), mode: "insensitive" };
}
