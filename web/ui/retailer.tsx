import { useQuery } from "@apollo/client/react";
import { createContext, type ReactNode, useContext, useEffect, useLayoutEffect } from "react";
import { ChainLookDocument } from "../../generated/operations/web.ts";
import { anonymousClient } from "../api/anonymous.ts";
import { paletteOf } from "./palette.ts";
import { Loaded } from "./states.tsx";

const RetailerName = createContext("");

/** Loads the retailer's name and colour, applies the colour to the page, and provides the name to its children. */
export function RetailerProvider({ children }: { children: ReactNode }): ReactNode {
  const query = useQuery(ChainLookDocument, { client: anonymousClient });
  const color = query.data?.chain.color;
  useLayoutEffect(() => {
    for (const [name, value] of Object.entries(color ? paletteOf(color) : {}))
      document.documentElement.style.setProperty(name, value);
  }, [color]);
  return (
    <Loaded query={query}>
      {({ chain: retailer }) => <RetailerName value={retailer.name}>{children}</RetailerName>}
    </Loaded>
  );
}

export function useRetailerName(): string {
  return useContext(RetailerName);
}

export function useTitle(title: string): void {
  const name = useRetailerName();
  useEffect(() => {
    document.title = `${title} · ${name}`;
  }, [title, name]);
}

export function Wordmark({ app }: { app?: string }): ReactNode {
  return (
    <span className="wordmark">
      <img src="/logo" alt="" width={28} height={28} />
      <strong>{useRetailerName()}</strong>
      {app && <span className="muted">{app}</span>}
    </span>
  );
}
