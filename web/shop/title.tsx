import type { ReactNode } from "react";
import { useTitle } from "../ui/retailer.tsx";

export function Title({
  above,
  lead,
  children,
}: {
  above?: string;
  lead?: string | null;
  children: string;
}): ReactNode {
  useTitle(children);
  return (
    <div className="stack tight">
      {above && <p className="eyebrow">{above}</p>}
      <h1>{children}</h1>
      {lead && <p className="muted">{lead}</p>}
    </div>
  );
}
