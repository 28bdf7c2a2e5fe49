import { useQuery } from "@apollo/client/react";
import { createContext, type ReactNode, useContext, useEffect, useLayoutEffect } from "react";
import { ChainLookDocument } from "../../generated/operations/web.ts";
import { anonymous } from "../api/anonymous.ts";
import { paletteOf } from "./palette.ts";
import { Loaded } from "./states.tsx";

const ChainName = createContext("");

/** Dresses the page in the chain's name and colour. */
export function ChainProvider({ children }: { children: ReactNode }): ReactNode {
  const look = useQuery(ChainLookDocument, { client: anonymous });
  const color = look.data?.chain.color;
  useLayoutEffect(() => {
    for (const [name, value] of Object.entries(color ? paletteOf(color) : {}))
      document.documentElement.style.setProperty(name, value);
  }, [color]);
  return <Loaded query={look}>{({ chain }) => <ChainName value={chain.name}>{children}</ChainName>}</Loaded>;
}

export function useChainName(): string {
  return useContext(ChainName);
}

export function useTitle(title: string): void {
  const name = useChainName();
  useEffect(() => {
    document.title = `${title} · ${name}`;
  }, [title, name]);
}

export function Wordmark({ app }: { app?: string }): ReactNode {
  return (
    <span className="wordmark">
      <img src="/logo" alt="" width={28} height={28} />
      <strong>{useChainName()}</strong>
      {app && <span className="muted">{app}</span>}
    </span>
  );
}
