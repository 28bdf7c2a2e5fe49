// A member's name is stored encrypted, together with a keyed hash of each of its words for searching.
import type { Member } from "../../../../generated/prisma/identity/client.ts";
import { keyedHash } from "../../../../platform/crypto/secrets.ts";
import type { Runtime } from "../../runtime.ts";

export function nameWords({ keys }: Runtime, organizationId: string, name: string): string[] {
  const words =
    name
      .normalize("NFKD")
      .replace(/\p{M}/gu, "")
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? [];
  return words.map((word) => keyedHash(keys("member name"), `${organizationId} ${word}`).slice(0, 12));
}

export function storedName(
  runtime: Runtime,
  organizationId: string,
  name: string | null,
): Pick<Member, "sealedName" | "nameWords"> {
  return {
    sealedName: name && runtime.vault.seal(name, organizationId),
    nameWords: nameWords(runtime, organizationId, name ?? ""),
  };
}

export function nameOf({ vault }: Runtime, { sealedName, organizationId }: Member): string | null {
  return sealedName && vault.open(sealedName, organizationId);
}
