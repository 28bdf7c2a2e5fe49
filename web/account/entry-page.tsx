import { type ReactNode, use } from "react";
import type { Session } from "../api/session.ts";
import { loadDemo } from "../demo/demo.ts";
import { useTitle, Wordmark } from "../ui/retailer.tsx";

/** The layout of the pages that come before an app, such as sign-in and password reset. */
export function EntryPage({ title, lead, children }: { title: string; lead: string; children: ReactNode }): ReactNode {
  useTitle(title);
  return (
    <main className="entry-page stack loose">
      <Wordmark />
      <div className="stack tight">
        <h1>{title}</h1>
        <p className="muted">{lead}</p>
      </div>
      {children}
    </main>
  );
}

/** In the demo, shows a sign-in button for each cast member who has one of these roles. */
export function DemoSignIn({ session, roles }: { session: Session; roles: readonly string[] }): ReactNode {
  const members = Object.entries(use(loadDemo())?.cast ?? {}).filter(([, { role }]) => roles.includes(role));
  if (members.length === 0) return null;
  return (
    <div className="card tinted stack">
      <p>This is a demo, so you can skip the form.</p>
      <div className="row">
        {members.map(([member, { name }]) => (
          <button key={member} type="button" className="button" onClick={() => (session.credentials = { member })}>
            Continue as {name}
          </button>
        ))}
      </div>
    </div>
  );
}
