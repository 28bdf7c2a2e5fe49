import type { Caller } from "../../../platform/access/caller.ts";
import type { Ticket } from "../../../platform/access/ticket.ts";
import type { Runtime } from "../runtime.ts";
import type { DataRequest } from "./data-request.ts";
import type { Permission } from "./decide.ts";
import { standardPermissions } from "./standard-permissions.ts";

/**
 * The value behind the GraphQL types `Shopper` and `Briefing`: a shopper whom the caller has a reason to ask about. An
 * instance always has a valid ticket, and `@needToKnow` accepts no other kind of object.
 */
export class DataSubject implements DataRequest, Record<keyof Ticket, unknown> {
  readonly ticket: string;
  readonly shopperId: string;
  readonly purpose: string;
  readonly gtin: string | undefined;
  readonly intentId: string | undefined;
  readonly customerNumber: string | undefined;
  readonly operation = "READ";
  readonly permissions: Permission[];

  /** Returns null if the ticket is not valid for this caller. */
  static fromTicket({ tickets, clock }: Runtime, caller: Caller, ticket: string): DataSubject | null {
    const opened = tickets.open(caller, ticket);
    return opened && new DataSubject(ticket, opened, standardPermissions(caller, clock()));
  }

  /** For a field of this subgraph that returns a shopper, and so has no ticket from another subgraph. */
  static withNewTicket({ tickets, clock }: Runtime, caller: Caller, contents: Ticket): DataSubject {
    return new DataSubject(tickets.issue(caller, contents).ticket, contents, standardPermissions(caller, clock()));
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
