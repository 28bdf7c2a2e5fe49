import type { Credentials, Holder, TillSecret } from "./credentials.ts";
import { demoToken } from "./demo-token.ts";
import { Refused } from "./use-action.ts";
export type Refresh = (refreshToken: string) => Promise<Credentials | null>;

/** A token is renewed this long before it ends. */
const MARGIN_MS = 30_000;

/** Who is signed in to one of the apps. Each app has its own, so that one browser can be a shopper and staff at once. */
export class Session {
  readonly app: string;
  /** What the sign-in page says about how the last session ended. */
  notice: string | undefined;
  readonly #key: string;
  readonly #storage: Storage;
  readonly #listeners = new Set<() => void>();
  #renewal: Promise<string | null> | undefined;

  constructor(app: string) {
    this.app = app;
    this.#key = `aislewise.${app}`;
    // A private key is kept no longer than its tab.
    this.#storage = app === "partner" || app === "agent" ? sessionStorage : localStorage;
  }

  /** Read afresh each time, as another tab may have renewed them. */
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

  /** A token that should be good. `refused` is one that the server has just turned down. */
  token(refresh: Refresh, refused?: string | null): Promise<string | null> {
    const current = this.#usable(refused);
    if (current !== undefined) return Promise.resolve(current);
    // A refresh token works once, so tabs take turns. Locks exist only on HTTPS and localhost.
    const renew = (): Promise<string | null> => this.#renew(refresh, refused);
    this.#renewal ??= ("locks" in navigator ? navigator.locks.request(this.#key, renew) : renew()).finally(
      () => (this.#renewal = undefined),
    );
    return this.#renewal;
  }

  /** Null when nobody is signed in, and undefined when the token needs renewing. */
  #usable(refused?: string | null): string | null | undefined {
    const held = this.credentials;
    if (!held) return null;
    const stale =
      held.token === refused || ("expiresAt" in held && Date.parse(held.expiresAt) < Date.now() + MARGIN_MS);
    return stale ? undefined : held.token;
  }

  async #renew(refresh: Refresh, refused?: string | null): Promise<string | null> {
    const held = this.credentials;
    if (held && this.#usable(refused) === undefined) {
      if ("member" in held) this.credentials = await asCastMember(held.member);
      else this.credentials = await ("refreshToken" in held ? refresh(held.refreshToken) : withSecret(held));
    }
    return this.credentials?.token ?? null;
  }
}

async function asCastMember(member: string): Promise<Credentials | null> {
  const token = await demoToken(member);
  return token ? { member, token } : null;
}

async function withSecret(held: Holder | TillSecret): Promise<Credentials | null> {
  const renewed =
    "key" in held
      ? (await import("./grant-exchange.ts")).exchange(held)
      : (await import("./till-sign-in.ts")).signInTill(held);
  return renewed.catch((error: unknown) => (error instanceof Refused ? null : Promise.reject(error)));
}
