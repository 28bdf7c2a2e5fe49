import { useQuery } from "@apollo/client/react";
import { MyWalletDocument, type MyWalletQuery } from "../../generated/operations/web.ts";
import type { Query } from "../ui/states.tsx";

/** A wallet and the directory of wallet agents. Call `reload` after a change to either. */
export type LoadedWallet = MyWalletQuery & { reload(): Promise<unknown> };

export function useWallet(): Query<LoadedWallet> {
  const { data, error, refetch } = useQuery(MyWalletDocument, {
    fetchPolicy: "no-cache",
    notifyOnNetworkStatusChange: false,
  });
  const reload = (): Promise<unknown> => refetch();
  return { data: data && { ...data, reload: reload }, error, refetch: reload };
}

/** Turns typed text into a quoted, lower-case literal for a fact. */
export const toFactLiteral = (text: string): string => JSON.stringify(text.trim().toLowerCase());

export const browserTimeZone = (): string => Intl.DateTimeFormat().resolvedOptions().timeZone;
