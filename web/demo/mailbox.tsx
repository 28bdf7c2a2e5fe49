import { type ReactNode, use, useEffect, useState } from "react";
import type { Mail } from "../../platform/transport/mail.ts";
import { loadDemo } from "./demo.ts";

const POLL_EVERY_MS = 1000;

/** The demo sends no e-mail, so this shows the newest message to an address. It shows nothing outside the demo. */
export function DemoMail({ to }: { to: string }): ReactNode {
  const isDemo = use(loadDemo()) !== null;
  const [mail, setMail] = useState<Mail>();
  useEffect(() => {
    if (!isDemo) return;
    async function checkMailbox(): Promise<void> {
      const response = await fetch("/demo/mail");
      const mails = response.ok ? ((await response.json()) as Mail[]) : [];
      setMail(mails.find((each) => each.to === to.trim().toLowerCase()));
    }
    const timer = setInterval(() => checkMailbox().catch(() => undefined), POLL_EVERY_MS);
    return () => clearInterval(timer);
  }, [isDemo, to]);

  const [before, link, after] = mail?.text.split("\n\n") ?? [];
  return (
    mail && (
      <div className="card tinted stack tight">
        <p className="muted">This is a demo, so the e-mail is shown here.</p>
        <strong>{mail.subject}</strong>
        <p>{before}</p>
        <a href={link}>Open the link</a>
        <p>{after}</p>
      </div>
    )
  );
}
