import "./shop.css";
import { History as HistoryIcon, ScanBarcode, ShoppingBasket, Store, Ticket, UserRound } from "lucide-react";
import { lazy, type ReactNode, Suspense } from "react";
import { Redirect, Route, Switch } from "wouter";
import { Nav } from "../ui/nav.tsx";
import { Wordmark } from "../ui/retailer.tsx";
import { Loading } from "../ui/states.tsx";
import { Account } from "./account.tsx";
import { BasketPage } from "./basket/basket.tsx";
import { CheckedIn, Entrance } from "./check-in.tsx";
import { History } from "./history.tsx";
import { InStore } from "./in-store.tsx";
import { Memberships } from "./memberships/memberships.tsx";
import { BenefitNews } from "./memberships/news.tsx";
import { Privacy } from "./privacy.tsx";
import { ProductPage } from "./product.tsx";
import { Saved } from "./saved.tsx";
import { Scan } from "./scan.tsx";
import { VisitProvider } from "./visit.tsx";

const PayPage = lazy(() => import("./basket/pay.tsx"));

const RegisteredProducts = lazy(() => import("./registered-products.tsx"));

const WalletPage = lazy(() => import("./wallet/wallet.tsx"));

const TABS = [
  { path: "/", label: "Store", icon: Store },
  { path: "/scan", label: "Scan", icon: ScanBarcode },
  { path: "/basket", label: "Basket", icon: ShoppingBasket },
  { path: "/saved", label: "Saved", icon: Ticket },
  { path: "/history", label: "History", icon: HistoryIcon },
  { path: "/account", label: "Account", icon: UserRound },
];

/** The shopper's app. With `inStore`, it is embedded in another page, and checks in to that store automatically. */
export function Phone({ inStore }: { inStore?: string }): ReactNode {
  // An embedded app leaves the landmark elements to the page around it.
  const Header = inStore ? "div" : "header";
  const Main = inStore ? "div" : "main";
  return (
    <div className="phone">
      <Header className="phone-top">
        <Wordmark />
      </Header>
      <Main className="phone-screen stack" tabIndex={0}>
        <VisitProvider autoCheckIn={inStore}>
          <BenefitNews />
          <Suspense fallback={<Loading />}>
            <Switch>
              <Route path="/">
                <CheckedIn>{(visit) => <InStore visit={visit} />}</CheckedIn>
              </Route>
              <Route path="/enter/:code">{({ code }) => <Entrance code={code} />}</Route>
              <Route path="/scan" component={Scan} />
              <Route path="/product/:barcode">
                {({ barcode }) => (
                  <CheckedIn>
                    {(visit) => <ProductPage key={visit.id + barcode} visit={visit} barcode={barcode} />}
                  </CheckedIn>
                )}
              </Route>
              <Route path="/basket">
                <CheckedIn>{(visit) => <BasketPage visit={visit} />}</CheckedIn>
              </Route>
              <Route path="/basket/pay/:id">{({ id }) => <PayPage key={id} id={id} />}</Route>
              <Route path="/account/memberships" component={Memberships} />
              <Route path="/account/products" component={RegisteredProducts} />
              <Route path="/account/wallet" component={WalletPage} />
              <Route path="/saved" component={Saved} />
              <Route path="/history" component={History} />
              <Route path="/account" component={Account} />
              <Route path="/account/privacy" component={Privacy} />
              <Redirect to="/" replace />
            </Switch>
          </Suspense>
        </VisitProvider>
      </Main>
      <Nav label="Shop" className="tabs" items={TABS} />
    </div>
  );
}
