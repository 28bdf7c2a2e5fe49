import { MapPinOff } from "lucide-react";
import type { ReactNode } from "react";
import { Route, Switch } from "wouter";
import { Dialog } from "../ui/dialog.tsx";
import type { NavItem } from "../ui/nav.tsx";
import { Nav } from "../ui/nav.tsx";
import { Page } from "../ui/page.tsx";
import { Wordmark } from "../ui/retailer.tsx";
import { Empty } from "../ui/states.tsx";
import { UnverifiedEmailNotice } from "./mailed-links.tsx";
import { ChangePassword } from "./sign-in.tsx";
import { SignOut, useViewer } from "./signed-in.tsx";

export interface Section extends NavItem {
  page: ReactNode;
}

/** The layout of every app except the shop. `children` are extra routes that are not in the navigation. */
export function SidebarLayout({
  app,
  sections,
  children,
}: {
  app: string;
  sections: readonly Section[];
  children?: ReactNode;
}): ReactNode {
  const viewer = useViewer();
  return (
    <div className="sidebar-layout">
      <header>
        <Wordmark app={app} />
        <Nav label={app} className="sections" items={sections} />
        <div className="spread who">
          {viewer.email ? (
            <Dialog title={`${viewer.name}: change password`} buttonText={viewer.name} variant="quiet small">
              {() => (
                <>
                  <ChangePassword />
                  {!viewer.emailVerified && <UnverifiedEmailNotice email={viewer.email ?? ""} />}
                </>
              )}
            </Dialog>
          ) : (
            <span>{viewer.name}</span>
          )}
          <SignOut variant="quiet small" />
        </div>
      </header>
      <main className="stack loose">
        <Switch>
          {children}
          {sections.map(({ path, page }) => (
            <Route key={path} path={path}>
              {page}
            </Route>
          ))}
          <Route>
            <Page title="Not found">
              <Empty icon={MapPinOff} title="There is no page at this address" />
            </Page>
          </Route>
        </Switch>
      </main>
    </div>
  );
}
