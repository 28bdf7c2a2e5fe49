import type { Credentials, GrantHolder, TillSecret } from "./credentials.ts";
import { demoToken } from "./demo-token.ts";
import { RefusalError } from "./use-action.ts";
export type Refresh = (refreshToken: string) => Promise<Credentials | null>;

/** A token is renewed this long before it expires. */
const RENEWAL_MARGIN_MS = 30_000;

/**
 * The sign-in state of one app. Each app has its own session, so that one browser can be signed in as a shopper and as
 * staff at the same time.
 */
export class Session {
  readonly app: string;
  /** A message for the sign-in page about how the last session ended. */
  notice: string | undefined;
  readonly #key: string;
  readonly #storage: Storage;
  readonly #listeners = new Set<() => void>();
  #renewal: Promise<string | null> | undefined;

  constructor(app: string) {
    this.app = app;
    this.#key = `aislewise.${app}`;
    // These two apps store a private key, which must be gone when the tab is closed.
    this.#storage = app === "partner" || app === "agent" ? sessionStorage : localStorage;
  }

  /** Read from storage each time, because another tab may have renewed the token. */
  get credentials(): Credentials | null {
    return JSON.parse(this.#storage.getItem(this.#key) ?? "null") as Credentials | null;
  }

  set credentials(credentials: Credentials | null) {
    if (credentials) {
      this.#storage.setItem(this.#key, JSON.stringify(credentials));
      this.notice = undefined;
    } else this.#storage.removeItem(this.#key);
    for (const listener of this.#listeners) listener();
  }

  readonly isSignedIn = (): boolean => this.credentials !== null;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    addEventListener("storage", listener);
    return () => {
      this.#listeners.delete(listener);
      removeEventListener("storage", listener);
    };
  };

  /**
   * Returns a token that should be valid, renewing it if needed. `refusedToken` is one that the server has just
   * rejected.
   */
  token(refresh: Refresh, refusedToken?: string | null): Promise<string | null> {
    const current = this.#usableToken(refusedToken);
    if (current !== undefined) return Promise.resolve(current);
    // A refresh token works only once, so tabs renew under a lock. Web Locks exist only on HTTPS and localhost.
    const renew = (): Promise<string | null> => this.#renew(refresh, refusedToken);
    this.#renewal ??= ("locks" in navigator ? navigator.locks.request(this.#key, renew) : renew()).finally(
      () => (this.#renewal = undefined),
    );
    return this.#renewal;
  }

  /** Null when nobody is signed in, and undefined when the token needs renewing. */
  #usableToken(refusedToken?: string | null): string | null | undefined {
    const credentials = this.credentials;
    if (!credentials) return null;
    const stale =
      credentials.token === refusedToken ||
      ("expiresAt" in credentials && Date.parse(credentials.expiresAt) < Date.now() + RENEWAL_MARGIN_MS);
    return stale ? undefined : credentials.token;
  }

  async #renew(refresh: Refresh, refusedToken?: string | null): Promise<string | null> {
    const credentials = this.credentials;
    if (credentials && this.#usableToken(refusedToken) === undefined) {
      if ("member" in credentials) this.credentials = await renewAsCastMember(credentials.member);
      else
        this.credentials = await ("refreshToken" in credentials
          ? refresh(credentials.refreshToken)
          : renewWithSecret(credentials));
    }
    return this.credentials?.token ?? null;
  }
}

async function renewAsCastMember(member: string): Promise<Credentials | null> {
  const token = await demoToken(member);
  return token ? { member, token } : null;
}

async function renewWithSecret(credentials: GrantHolder | TillSecret): Promise<Credentials | null> {
  const renewed =
    "key" in credentials
      ? (await import("./grant-exchange.ts")).exchangeGrantForToken(credentials)
      : (await import("./till-sign-in.ts")).signInTill(credentials);
  return renewed.catch((error: unknown) => (error instanceof RefusalError ? null : Promise.reject(error)));
}
