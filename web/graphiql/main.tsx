import "graphiql/style.css";
import "./page.css";
import { GraphiQL } from "graphiql";
import { type ReactNode, useState } from "react";
import { createRoot } from "react-dom/client";
import { demoToken } from "../api/demo-token.ts";
import { type Demo, loadDemo } from "../demo/demo.ts";
import { fixAccessibility } from "./accessibility.ts";
import { examples } from "./examples.ts";
import { createFetcher } from "./fetcher.ts";

const initialMember = new URLSearchParams(location.search).get("as") ?? "";
let token = initialMember ? await demoToken(initialMember) : undefined;
const fetcher = createFetcher(() => token);

function CastMemberSelect({ cast }: Pick<Demo, "cast">): ReactNode {
  const [current, setCurrent] = useState(initialMember);

  async function signInAs(member: string): Promise<void> {
    token = member ? await demoToken(member) : undefined;
    setCurrent(member);
  }

  return (
    <>
      <label>
        You are{" "}
        <select defaultValue={initialMember} onChange={(event) => void signInAs(event.target.value)}>
          <option value="">not signed in</option>
          {Object.entries(cast).map(([member, { name, role }]) => (
            <option key={member} value={member}>
              {name} ({role.toLowerCase()})
            </option>
          ))}
        </select>
      </label>
      <span role="status">{cast[current]?.about ?? "Anyone may read the catalogue."}</span>
    </>
  );
}

function Page({ demo }: { demo: Demo | null }): ReactNode {
  return (
    <>
      <header>
        <h1>
          <a href="/">Aislewise API</a>
        </h1>
        {demo ? (
          <CastMemberSelect cast={demo.cast} />
        ) : (
          <span>To sign in, open Headers and enter {'{"authorization": "Bearer TOKEN"}'}.</span>
        )}
      </header>
      <main>
        <GraphiQL forcedTheme="light" fetcher={fetcher} defaultTabs={examples(demo)} />
      </main>
    </>
  );
}

const root = document.getElementById("root");
if (root) {
  fixAccessibility(root);
  createRoot(root).render(<Page demo={await loadDemo()} />);
}
