import { useQuery } from "@apollo/client/react";
import { MyWalletDocument, type MyWalletQuery } from "../../generated/operations/web.ts";
import type { Query } from "../ui/states.tsx";

/** A wallet with the directory of agents, and what to call once it has been changed. */
export type OpenWallet = MyWalletQuery & { changed(): Promise<unknown> };

export function useWallet(): Query<OpenWallet> {
  const { data, error, refetch } = useQuery(MyWalletDocument, {
    fetchPolicy: "no-cache",
    notifyOnNetworkStatusChange: false,
  });
  const changed = (): Promise<unknown> => refetch();
  return { data: data && { ...data, changed }, error, refetch: changed };
}

/** What someone typed, as a value in a fact. */
export const quoted = (text: string): string => JSON.stringify(text.trim().toLowerCase());

export const ownTimeZone = (): string => Intl.DateTimeFormat().resolvedOptions().timeZone;
