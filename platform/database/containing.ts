/** A Prisma filter for text that has `search` in it, in any case. Prisma passes `contains` to LIKE as it is. */
export function containing(search: string): { contains: string; mode: "insensitive" } {
  return { contains: search.trim().replace(/[\\%_]/g, "\\$&"), mode: "insensitive" };
}
