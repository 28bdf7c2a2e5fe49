import { text } from "../../platform/input/parse.ts";

/** Converts a name to its handle, the form used in comparisons and grants: `Ocean Mist` becomes `ocean-mist`. */
export function toHandle(name: string): string {
  return name
    .normalize("NFKC")
    .trim()
    .toLowerCase()
    .replace(/[\s/]+/g, "-");
}

/** Whether a category is `ancestor` or lies below it. A category's handle is its path, joined by `/`. */
export function withinCategory(category: string, ancestor: string): boolean {
  return category === ancestor || category.startsWith(`${ancestor}/`);
}

/** A category and all its ancestors: `a/b` gives `a` and `a/b`. */
export function categoryAndAncestors(category: string): string[] {
  const steps = category.split("/");
  return steps.map((_, index) => steps.slice(0, index + 1).join("/"));
}

export const handle = text(200).transform(toHandle);

export const categoryHandle = text(600).transform((path) => path.split("/").map(toHandle).join("/"));

export const segmentName = text(60).toUpperCase();

/** A pattern is a whole postcode, or a prefix followed by `*`. Case and spaces are ignored. */
export function matchesPostcode(pattern: string, postcode: string): boolean {
  const compact = (code: string): string => code.toUpperCase().replace(/\s/g, "");
  const wanted = compact(pattern);
  const actual = compact(postcode);
  return wanted.endsWith("*") ? actual.startsWith(wanted.slice(0, -1)) : actual === wanted;
}
