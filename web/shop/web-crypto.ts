import { RefusalError } from "../api/use-action.ts";

export function requireWebCrypto(): void {
  if (!isSecureContext) throw new RefusalError({ message: "This feature works only on a secure (HTTPS) page." });
}
