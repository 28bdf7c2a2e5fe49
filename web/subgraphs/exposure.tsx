// Says in plain words what approving a version lets its server, and partners, learn about shoppers.
import type { ReactNode } from "react";
import type { SubgraphFactsFragment, SubgraphFieldFactsFragment } from "../../generated/operations/web.ts";

interface Props {
  subgraph: SubgraphFactsFragment;
  fields: SubgraphFieldFactsFragment[];
}

export function Exposure({ subgraph, fields }: Props): ReactNode {
  return (
    <section className="card tinted stack">
      <h2>What this shows about shoppers</h2>
      {subgraph.isRetailers ? <RetailersExposure /> : <PartnersExposure subgraph={subgraph} fields={fields} />}
    </section>
  );
}

function RetailersExposure(): ReactNode {
  return (
    <>
      <p>
        <strong>This server is told who calls.</strong> It is called at the moment that an app asks for one of its
        fields, so it sees who asks for what, and when. Approve only a server that the retailer controls.
      </p>
      <p>
        <strong>Fields that are open to everyone are also open to partners.</strong> If a value changes when a shopper
        does something, a partner can watch it. Live stock, for example, shows partners when something was bought. Give
        such a field an access rule that needs a right which partners do not have.
      </p>
    </>
  );
}

function PartnersExposure({ subgraph, fields }: Props): ReactNode {
  const partner = subgraph.organization.name;
  const live = fields.filter(({ source }) => source === "LIVE");
  return (
    <>
      {live.length === 0 ? (
        <p>
          <strong>No field is called live.</strong> {partner}'s server is never called because of a shopper.
        </p>
      ) : (
        <>
          <p>
            <strong>{partner} sees when a live field is used.</strong> Its server is called at the moment that an app
            asks for the field. The call has no identity, address or header of the shopper. But {partner} sees the time,
            the arguments, and which fields were selected. So it can:
          </p>
          <ul className="bullets">
            <li>link a call to a scan that it hears about at that moment;</li>
            <li>learn whatever an app passes as an argument, such as a postcode or a search.</li>
          </ul>
          <p>
            The live fields are:{" "}
            {live.map(({ coordinate, signature }, at) => (
              <span key={coordinate}>
                {at > 0 && ", "}
                <code>{signature}</code>
              </span>
            ))}
          </p>
        </>
      )}
      {fields.some(({ source }) => source === "COPY") && (
        <p>
          <strong>Copied fields show nothing.</strong> They are copied on a schedule, for all of {partner}'s products.
          Shoppers read the copy, so {partner} does not see who looks at what, or when.
        </p>
      )}
    </>
  );
}
