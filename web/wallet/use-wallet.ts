import { useQuery } from "@apollo/client/react";
import { MyWalletDocument, type MyWalletQuery } from "../../generated/operations/web.ts";
import type { Query } from "../ui/states.tsx";

/** A wallet and the directory of wallet agents. Call `changed` after a change, to reload both. */
export type LoadedWallet = MyWalletQuery & { changed(): Promise<unknown> };

export function useWallet(): Query<LoadedWallet> {
  const { data, error, refetch } = useQuery(MyWalletDocument, {
    fetchPolicy: "no-cache",
    notifyOnNetworkStatusChange: false,
  });
  const changed = (): Promise<unknown> => refetch();
  return { data: data && { ...data, changed }, error, refetch: changed };
}

/** Turns typed text into a quoted, lower-case literal for a fact. */
export const toFactLiteral = (text: string): string => JSON.stringify(text.trim().toLowerCase());

export const browserTimeZone = (): string => Intl.DateTimeFormat().resolvedOptions().timeZone;
