import "./no-eval.ts";
import "./ui/theme.css";
import "./ui/components.css";
import "./ui/sidebar-layout.css";
import { lazy, Suspense } from "react";
import { createRoot } from "react-dom/client";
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

const root = document.getElementById("root");
if (root) {
  createRoot(root).render(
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
    </ErrorBoundary>,
  );
}
