import type { ReactNode } from "react";
import { lazy, Suspense } from "react";
import { Route, Switch } from "wouter";
import { ErrorBoundary } from "./ui/error-boundary.tsx";
import { RetailerProvider } from "./ui/retailer.tsx";
import { Loading } from "./ui/states.tsx";

const APPS = {
  "/shop": lazy(() => import("./shop/app.tsx")),
  "/staff": lazy(() => import("./staff/app.tsx")),
  "/console": lazy(() => import("./console/app.tsx")),
  "/partner": lazy(() => import("./partner/app.tsx")),
  "/till": lazy(() => import("./till/app.tsx")),
  "/agent": lazy(() => import("./agent/app.tsx")),
};
const Home = lazy(() => import("./home/home.tsx"));

/** Chooses the app by the path, and loads only its code. */
export function Root(): ReactNode {
  return (
    <ErrorBoundary>
      <RetailerProvider>
        <Suspense fallback={<Loading />}>
          <Switch>
            {Object.entries(APPS).map(([base, App]) => (
              <Route key={base} path={base} nest>
                <App />
              </Route>
            ))}
            <Route>
              <Home />
            </Route>
          </Switch>
        </Suspense>
      </RetailerProvider>
    </ErrorBoundary>
  );
}
