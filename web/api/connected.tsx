import { ApolloProvider } from "@apollo/client/react";
import { createContext, type ReactNode, useContext, useEffect, useState } from "react";
import { type Connection, connect } from "./connection.ts";
import type { Session } from "./session.ts";

const Context = createContext<(Connection & { session: Session }) | null>(null);

/** Lets its children call the API as the session's user. The cache is discarded when this component unmounts. */
export function Connected({ session, children }: { session: Session; children: ReactNode }): ReactNode {
  const [connection] = useState(() => ({ ...connect(session), session }));
  useEffect(() => () => connection.socket.terminate(), [connection]);
  return (
    <Context value={connection}>
      <ApolloProvider client={connection.apollo}>{children}</ApolloProvider>
    </Context>
  );
}

export function useConnection(): Connection & { session: Session } {
  const connection = useContext(Context);
  if (!connection) throw new Error("This component belongs inside <Connected>.");
  return connection;
}
