import type { WebSocket } from "ws";
import { z } from "zod";
import type { Channel } from "./channel.ts";

const operationMessage = z.object({ type: z.enum(["subscribe", "complete"]), id: z.string() });

/**
 * A client may stop an operation and at once start another under the same id. graphql-ws would confuse the two until the
 * first has ended: it would end the second, or deliver both. So the second waits for that, and so do all later messages.
 */
export function allowingReusedIds(channel: Channel, socket: WebSocket): Channel {
  return {
    ...channel,
    onMessage(handle) {
      const running = new Map<string, { ended: Promise<unknown>; isStopped: boolean }>();
      let earlierMessages: Promise<unknown> = Promise.resolve();

      /** `handled` is wrapped, because for a subscription it resolves only when that has ended. */
      async function passOn(text: string): Promise<{ handled: Promise<void> }> {
        const { type, id = "" } = read(text) ?? {};
        const earlier = running.get(id);
        if (type === "complete" && earlier) earlier.isStopped = true;
        if (type === "subscribe" && earlier?.isStopped) {
          // Nothing more is read meanwhile, which bounds how many messages can wait.
          socket.pause();
          await earlier.ended;
          socket.resume();
        }
        const handled = handle(text);
        if (type === "subscribe" && !running.has(id)) {
          const forget = (): boolean => running.delete(id);
          running.set(id, { ended: handled.then(forget, forget), isStopped: false });
        }
        return { handled };
      }

      channel.onMessage(async (text) => {
        const passed = earlierMessages.then(() => passOn(text));
        earlierMessages = passed;
        await (await passed).handled;
      });
    },
  };
}

function read(text: string): z.infer<typeof operationMessage> | undefined {
  try {
    return operationMessage.safeParse(JSON.parse(text)).data;
  } catch {
    // graphql-ws reports the invalid message.
    return undefined;
  }
}
