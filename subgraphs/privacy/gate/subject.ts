import type { Caller } from "../../../platform/access/caller.ts";
import type { Ticket } from "../../../platform/access/ticket.ts";
import type { Runtime } from "../runtime.ts";
import type { Permission } from "./decide.ts";
import type { Occasion } from "./occasion.ts";
import { standingPermissions } from "./standing-rules.ts";

/** A shopper whom the caller has a reason to ask about. Only a good ticket makes one, and `@needToKnow` takes nothing else. */
export class Subject implements Occasion, Record<keyof Ticket, unknown> {
  readonly ticket: string;
  readonly shopperId: string;
  readonly purpose: string;
  readonly gtin: string | undefined;
  readonly intentId: string | undefined;
  readonly customerNumber: string | undefined;
  readonly operation = "READ";
  readonly permissions: Permission[];

  static from({ tickets, clock }: Runtime, caller: Caller, ticket: string): Subject | null {
    const opened = tickets.open(caller, ticket);
    return opened && new Subject(ticket, opened, standingPermissions(caller, clock()));
  }

  /** For an occasion that arises in this subgraph. */
  static of({ tickets, clock }: Runtime, caller: Caller, occasion: Ticket): Subject {
    return new Subject(tickets.issue(caller, occasion).ticket, occasion, standingPermissions(caller, clock()));
  }

  private constructor(
    ticket: string,
    { shopperId, purpose, gtin, intentId, customerNumber }: Ticket,
    permissions: Permission[],
  ) {
    this.ticket = ticket;
    this.shopperId = shopperId;
    this.purpose = purpose;
    this.gtin = gtin;
    this.intentId = intentId;
    this.customerNumber = customerNumber;
    this.permissions = permissions.filter((permission) => permission.purpose === purpose);
  }
}
