import type { Purpose } from "../../../generated/schema/types.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import type { Ticket, Tickets } from "../../../platform/access/ticket.ts";

/** A shopper whom the caller has a reason to ask about. Only a good ticket makes one, and the gate takes nothing else. */
export class Subject {
  readonly ticket: string;
  readonly shopperId: string;
  readonly purpose: Purpose;
  readonly gtin: string | undefined;

  static from(tickets: Tickets, caller: Caller, ticket: string): Subject | null {
    const opened = tickets.open(caller, ticket);
    return opened && new Subject(ticket, opened);
  }

  private constructor(ticket: string, { shopperId, purpose, gtin }: Ticket) {
    this.ticket = ticket;
    this.shopperId = shopperId;
    this.purpose = purpose;
    this.gtin = gtin;
  }
}
