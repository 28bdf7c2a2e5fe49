import { ApolloProvider, useQuery } from "@apollo/client/react";
import { createContext, type ReactNode, useContext, useState, useSyncExternalStore } from "react";
import {
  type CallerKind,
  SessionEndDocument,
  ViewerDocument,
  type ViewerQuery,
} from "../../generated/operations/web.ts";
import { anonymousClient } from "../api/anonymous.ts";
import { Connected, useConnection } from "../api/connected.tsx";
import { Session } from "../api/session.ts";
import { useAction } from "../api/use-action.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { Loaded } from "../ui/states.tsx";
import { EntryPage } from "./entry-page.tsx";
import { ResetPassword, useLinkCode, VerifyEmail } from "./mailed-links.tsx";

type Viewer = ViewerQuery["viewer"];

const Context = createContext<Viewer | null>(null);

interface Props {
  /** The name under which the session is stored. */
  app: string;
  /** The kind of caller that may use the app. */
  kind: CallerKind;
  signIn(session: Session): ReactNode;
  children: ReactNode;
}

/** Shows its children to a signed-in caller of the right kind, and the sign-in page to anyone who is signed out. */
export function SignedIn({ app, kind, signIn, children }: Props): ReactNode {
  const [session] = useState(() => new Session(app));
  const code = useLinkCode("reset");
  if (!useSyncExternalStore(session.subscribe, session.isSignedIn) || code) {
    return (
      <ApolloProvider client={anonymousClient}>
        {code ? <ResetPassword session={session} code={code} /> : signIn(session)}
      </ApolloProvider>
    );
  }
  return (
    <Connected session={session}>
      <RequireCallerKind kind={kind}>{children}</RequireCallerKind>
    </Connected>
  );
}

function RequireCallerKind({ kind, children }: Pick<Props, "kind" | "children">): ReactNode {
  const code = useLinkCode("verify");
  return (
    <Loaded query={useQuery(ViewerDocument)}>
      {({ viewer }) =>
        viewer.kind === kind ? (
          <Context value={viewer}>
            {code && viewer.email ? <VerifyEmail email={viewer.email} code={code} /> : children}
          </Context>
        ) : (
          <EntryPage
            title="Your account cannot use this page"
            lead={`You are signed in as ${viewer.email ?? viewer.name}.`}
          >
            <SignOut />
          </EntryPage>
        )
      }
    </Loaded>
  );
}

export function useViewer(): Viewer {
  const viewer = useContext(Context);
  if (!viewer) throw new Error("This component belongs inside <SignedIn>.");
  return viewer;
}

/** Removes the credentials from this browser, even if the server cannot be reached. */
export function SignOut({ variant }: { variant?: string }): ReactNode {
  const { session } = useConnection();
  const endSession = useAction(SessionEndDocument);
  // A partner signs in with a key, and a till with a secret. Neither has a session to end on the server.
  const end = async (): Promise<unknown> =>
    ["key", "secret"].some((name) => name in (session.credentials ?? {})) || endSession({});
  return (
    <ActionButton variant={variant} run={() => end().finally(() => (session.credentials = null))}>
      Sign out
    </ActionButton>
  );
}
