// Translates the protocol of subscriptions-transport-ws, whose subprotocol is named `graphql-ws`, to and from
// `graphql-transport-ws`. So both protocols share one server, with its authentication and its limits.
import { CloseCode, type Message, MessageType } from "graphql-ws";
import type { WebSocket } from "ws";
import { z } from "zod";
import { SECOND } from "../../platform/runtime/clock.ts";
import type { Channel } from "./channel.ts";

/** The JavaScript client reconnects when it has had no keep-alive message for 30 seconds. */
const KEEP_ALIVE_MS = 10 * SECOND;
const KEEP_ALIVE = JSON.stringify({ type: "ka" });
const NORMAL_CLOSURE = 1000;

const id = z.union([z.string(), z.number().transform(String)]);

const clientMessage = z.discriminatedUnion("type", [
  z.object({ type: z.literal("connection_init"), payload: z.unknown().optional() }),
  z.object({ type: z.literal("start"), id, payload: z.unknown() }),
  z.object({ type: z.literal("stop"), id }),
  z.object({ type: z.literal("connection_terminate") }),
]);

type ClientMessage = z.infer<typeof clientMessage> & { text: string };

const CURRENT_TYPES = {
  connection_init: MessageType.ConnectionInit,
  start: MessageType.Subscribe,
  stop: MessageType.Complete,
};

export function legacyChannel(channel: Channel, socket: WebSocket): Channel {
  let isAcknowledged = false;

  function startKeepAlive(): void {
    isAcknowledged = true;
    if (socket.readyState !== socket.OPEN) return;
    void channel.send(KEEP_ALIVE);
    const timer = setInterval(() => channel.send(KEEP_ALIVE), KEEP_ALIVE_MS);
    socket.once("close", () => clearInterval(timer));
  }

  function close(code?: number, reason?: string): void {
    // These clients show why a connection was refused only if a message says so.
    if (!isAcknowledged) void channel.send(JSON.stringify({ type: "connection_error", payload: { message: reason } }));
    void channel.close(code, reason);
  }

  return {
    protocol: channel.protocol,
    close,

    async send(text) {
      const message = JSON.parse(text) as Message;
      const sent = channel.send(JSON.stringify(toLegacy(message)));
      if (message.type === MessageType.ConnectionAck) startKeepAlive();
      await sent;
    },

    onMessage(handle) {
      const running = new Map<string, ClientMessage>();
      let initialised: Promise<void> | undefined;
      channel.onMessage(async (text) => {
        const message = fromLegacy(text);
        if (!message) return close(CloseCode.BadRequest, "Invalid message received");
        if (message.type === "connection_terminate") return channel.close(NORMAL_CLOSURE);
        if (message.type === "connection_init" && !initialised) {
          // A client may start operations without waiting for the acknowledgement, so they wait here. Nothing more is
          // read until then, which bounds how many can wait.
          socket.pause();
          initialised = handle(message.text).finally(() => socket.resume());
          return initialised;
        }
        await initialised;
        if (message.type === "stop") running.delete(message.id);
        if (message.type !== "start") return handle(message.text);
        // After it reconnects, Apollo iOS sends a subscription twice if the app started it while offline.
        if (running.get(message.id)?.text === message.text) return;
        running.set(message.id, message);
        await handle(message.text);
        if (running.get(message.id) === message) running.delete(message.id);
      });
    },
  };
}

/** A client's message, with its `text` in the current protocol. Returns null if it is invalid. */
function fromLegacy(text: string): ClientMessage | null {
  try {
    const message = clientMessage.parse(JSON.parse(text));
    if (message.type === "connection_terminate") return { ...message, text };
    return { ...message, text: JSON.stringify({ ...message, type: CURRENT_TYPES[message.type] }) };
  } catch {
    return null;
  }
}

function toLegacy(message: Message): object {
  if (message.type === MessageType.Next) return { ...message, type: "data" };
  if (message.type !== MessageType.Error) return message;
  // Apollo Client shows an error's message only if the error has a name.
  const errors = message.payload.map((error) => ({ name: "GraphQLError", ...error }));
  // The payload must be an object. Apollo iOS reads it as a result, with `errors`, and other clients as one error.
  return { ...message, payload: { ...errors[0], errors } };
}
