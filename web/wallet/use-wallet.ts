import { useQuery } from "@apollo/client/react";
import { MyWalletDocument, type MyWalletQuery } from "../../generated/operations/web.ts";
import type { Query } from "../ui/states.tsx";

/** A wallet with the directory of agents, and what to call once it has been changed. */
export type LoadedWallet = MyWalletQuery & { changed(): Promise<unknown> };

export function useWallet(): Query<LoadedWallet> {
  const { data, error, refetch } = useQuery(MyWalletDocument, {
    fetchPolicy: "no-cache",
    notifyOnNetworkStatusChange: false,
  });
  const changed = (): Promise<unknown> => refetch();
  return { data: data && { ...data, changed }, error, refetch: changed };
}

/** What someone typed, as a value in a fact. */
export const toFactLiteral = (text: string): string => JSON.stringify(text.trim().toLowerCase());

export const browserTimeZone = (): string => Intl.DateTimeFormat().resolvedOptions().timeZone;
