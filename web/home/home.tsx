import "./home.css";
import { type ReactNode, use } from "react";
import { EntryPage } from "../account/entry-page.tsx";
import { loadDemo } from "../demo/demo.ts";
import { DemoHome } from "./demo-home.tsx";

const APPS = [
  ["/shop", "Shop", "Offers and help, on your phone in the store."],
  ["/staff", "Staff", "Requests for help on the shop floor."],
  ["/till", "Till", "Sales, offers and returns."],
  ["/console", "Console", "Stores, staff, the catalogue and visits."],
  ["/partner", "Partner", "For brands: contract, subcontractors and intents."],
  ["/agent", "Call agent", "For call centres: one customer at a time."],
  ["/graphiql", "API", "Explore the GraphQL schema."],
];

export default function Home(): ReactNode {
  const demo = use(loadDemo());
  if (demo) return <DemoHome demo={demo} />;
  return (
    <EntryPage title="Welcome" lead="Where would you like to go?">
      <nav className="stack" aria-label="Apps">
        {APPS.map(([path, name, about]) => (
          <a key={path} href={path} className="card tile">
            <strong>{name}</strong>
            <span className="small muted">{about}</span>
          </a>
        ))}
      </nav>
    </EntryPage>
  );
}
