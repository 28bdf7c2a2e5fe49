import { RefusalError } from "../api/use-action.ts";

export function requireWebCrypto(): void {
  if (!isSecureContext)
    throw new RefusalError({ message: "A browser makes keys only for pages on HTTPS, and this one is not." });
}
