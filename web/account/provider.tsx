import { type ReactNode, useEffect } from "react";
import { ProviderSignInFinishDocument, ProviderSignInStartDocument } from "../../generated/operations/web.ts";
import { credentialsFrom } from "../api/connection.ts";
import type { Session } from "../api/session.ts";
import { useAction, useTask } from "../api/use-action.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { ErrorNotice, Loading } from "../ui/states.tsx";

const ATTEMPT_STORAGE_KEY = "aislewise.attempt";

/**
 * Redirects to the retailer's OpenID Connect provider. When the browser returns, completes the sign-in and restores the
 * original URL.
 */
export function ProviderSignIn({
  session,
  name,
  signUp,
}: {
  session: Session;
  name: string;
  signUp: boolean;
}): ReactNode {
  const start = useAction(ProviderSignInStartDocument);
  const finish = useAction(ProviderSignInFinishDocument);
  const task = useTask();

  async function redirectToProvider(): Promise<void> {
    const { url, attempt } = await start({ input: { redirectUri: `${location.origin}/${session.app}` } });
    sessionStorage.setItem(ATTEMPT_STORAGE_KEY, JSON.stringify([attempt, location.href]));
    location.assign(url ?? "");
  }

  useEffect(() => {
    const [attempt, returnUrl] = JSON.parse(sessionStorage.getItem(ATTEMPT_STORAGE_KEY) ?? "[]") as string[];
    if (!attempt || !new URLSearchParams(location.search).has("state")) return;
    const callback = location.href;
    sessionStorage.removeItem(ATTEMPT_STORAGE_KEY);
    history.replaceState(null, "", returnUrl);
    void task.run(
      async () => (session.credentials = credentialsFrom(await finish({ input: { attempt, callback, signUp } }))),
    );
  });

  return task.busy ? (
    <Loading />
  ) : (
    <>
      <ActionButton variant="wide" run={redirectToProvider}>
        Sign in with {name}
      </ActionButton>
      <ErrorNotice error={task.error} />
    </>
  );
}
