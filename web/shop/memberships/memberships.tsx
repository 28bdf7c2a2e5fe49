import { IdCard } from "lucide-react";
import { type ReactNode, use, useEffect, useState } from "react";
import {
  type MemberBenefitFragment,
  MemberBenefitsDocument,
  MembershipIssuersDocument,
} from "../../../generated/operations/web.ts";
import { useList } from "../../api/use-list.ts";
import { demoMemberCodes, loadDemo } from "../../demo/demo.ts";
import { ActionButton } from "../../ui/action-button.tsx";
import { Field, Form, type Option, SelectField } from "../../ui/form.tsx";
import { formatMoneyShort, formatPeriod } from "../../ui/format.ts";
import { Badge, Empty, Loaded } from "../../ui/states.tsx";
import { useStored } from "../../ui/stored.ts";
import { Title } from "../title.tsx";
import { appliesToLink, LINKS, linkHosted, type MembershipLink, unlink } from "./links.ts";
import { useBenefitNews } from "./news.tsx";
import { refreshLinks } from "./refresh-links.ts";

export function Memberships(): ReactNode {
  const links = useStored(LINKS);
  const benefits = useList(MemberBenefitsDocument, {}, { allPages: true });
  useBenefitNews(benefits.refetch);
  useEffect(() => void refreshLinks(), []);
  return (
    <>
      <Title lead="Your memberships stay on this phone. The store sees only the one that you use, and never your member name or number.">
        Memberships
      </Title>
      {links.length === 0 && (
        <Empty icon={IdCard} title="No memberships yet">
          Ask your club, union or employer for a code.
        </Empty>
      )}
      <Loaded query={benefits}>
        {(all) =>
          links.map((link) => (
            <Card
              key={link.organizationId}
              link={link}
              benefits={all.filter((benefit) => appliesToLink(benefit, link))}
            />
          ))
        }
      </Loaded>
      <LinkForm />
      {use(loadDemo()) && links.length === 0 && (
        <ActionButton run={async () => Promise.all((await demoMemberCodes()).map(linkHosted))}>
          Link Alice's two demo memberships
        </ActionButton>
      )}
    </>
  );
}

function Card({ link, benefits }: { link: MembershipLink; benefits: MemberBenefitFragment[] }): ReactNode {
  return (
    <section className="card stack" aria-label={link.name}>
      <h2 className="spread">
        {link.name}
        {link.suspended ? <Badge tone="warn">Suspended</Badge> : link.tier && <Badge tone="accent">{link.tier}</Badge>}
      </h2>
      {benefits.length === 0 && <p className="small muted">No benefits at the moment.</p>}
      {benefits.map(({ id, title, reason, coverage, maxValue, ...period }) => (
        <div key={id}>
          <strong>{title}</strong>
          <p className="small muted">
            {coverage}
            {maxValue && `, up to ${formatMoneyShort(maxValue)}`}. {reason} {formatPeriod(period)}
          </p>
        </div>
      ))}
      <ActionButton
        variant="small quiet"
        label={`Unlink ${link.name}`}
        confirm="Unlink this membership? You will need a new code to link it again."
        run={async () => unlink(link)}
      >
        Unlink
      </ActionButton>
    </section>
  );
}

function LinkForm(): ReactNode {
  const issuers =
    useList(MembershipIssuersDocument, {}, { allPages: true }).data?.filter(
      ({ hosted, proofUrl }) => hosted || proofUrl,
    ) ?? [];
  const [linkCount, setLinkCount] = useState(0);

  async function link(organizationId: string, code: string): Promise<void> {
    const { organization, proofUrl } = issuers.find((issuer) => issuer.organization.id === organizationId) ?? {};
    if (organization && proofUrl) {
      // An outside issuer's membership is linked by fetching a first proof, which also stores the link.
      const { fetchProof } = await import("./proofs.ts");
      await fetchProof({
        organizationId,
        name: organization.name,
        memberKey: code,
        proofUrl,
        tier: null,
        suspended: false,
      });
    } else await linkHosted(code);
    setLinkCount(linkCount + 1);
  }

  return (
    <Form
      key={linkCount}
      className="card stack"
      submit="Link"
      onSubmit={(values) => link(values.text("organization"), values.text("code").trim())}
    >
      <SelectField
        name="organization"
        label="Organisation"
        options={issuers.map(({ organization: { id, name } }): Option => [id, name])}
      />
      <Field name="code" label="Membership code" autoComplete="off" required />
    </Form>
  );
}
