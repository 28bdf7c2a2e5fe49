import { PROPERTIES, type Property } from "../../domain/matching/properties.ts";
import type { RegisteredFragment } from "../../generated/operations/web.ts";
import { formatDate } from "../ui/format.ts";

export function propertyLabel(name: string): string {
  return PROPERTIES[name as Property]?.label ?? name;
}

export function formatWarranty({ warrantyUntil }: RegisteredFragment): string {
  if (!warrantyUntil) return "No warranty information";
  const isOver = new Date(`${warrantyUntil}T23:59:59`) < new Date();
  return `Warranty ${isOver ? "ended" : "until"} ${formatDate(`${warrantyUntil}T12:00`)}`;
}
