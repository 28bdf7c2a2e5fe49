import { Blocks } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { Page } from "../ui/page.tsx";
import { Empty } from "../ui/states.tsx";

export function NotFound({ what }: { what: string }): ReactNode {
  return (
    <Page title="Not found">
      <Empty icon={Blocks} title={`There is no such ${what}`}>
        <Link href="/subgraphs">See all subgraphs</Link>
      </Empty>
    </Page>
  );
}
