import { IdCard } from "lucide-react";
import { type ReactNode, use, useEffect, useState } from "react";
import {
  type MemberBenefitFragment,
  MemberBenefitsDocument,
  MembershipIssuersDocument,
} from "../../../generated/operations/web.ts";
import { useList } from "../../api/use-list.ts";
import { demoMemberCodes, loadDemo } from "../../demo/demo.ts";
import { Action } from "../../ui/action-button.tsx";
import { Choice, Field, Form, type Option } from "../../ui/form.tsx";
import { formatPeriod, formatRound } from "../../ui/format.ts";
import { Badge, Empty, Loaded } from "../../ui/states.tsx";
import { useStored } from "../../ui/stored.ts";
import { Title } from "../title.tsx";
import { isFor, LINKS, type Link, linkHosted, unlink } from "./links.ts";
import { useBenefitNews } from "./news.tsx";
import { refreshLinks } from "./refresh-links.ts";

export function Memberships(): ReactNode {
  const links = useStored(LINKS);
  const benefits = useList(MemberBenefitsDocument, {}, { whole: true });
  useBenefitNews(benefits.refetch);
  useEffect(() => void refreshLinks(), []);
  return (
    <>
      <Title lead="They stay on this phone. The store sees only the one that you use, and never your name or number there.">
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
            <Card key={link.organizationId} link={link} benefits={all.filter((benefit) => isFor(benefit, link))} />
          ))
        }
      </Loaded>
      <LinkForm />
      {use(loadDemo()) && links.length === 0 && (
        <Action run={async () => Promise.all((await demoMemberCodes()).map(linkHosted))}>
          Link Alice's two, in the demo
        </Action>
      )}
    </>
  );
}

function Card({ link, benefits }: { link: Link; benefits: MemberBenefitFragment[] }): ReactNode {
  return (
    <section className="card stack" aria-label={link.name}>
      <h2 className="spread">
        {link.name}
        {link.suspended ? <Badge tone="warn">Suspended</Badge> : link.tier && <Badge tone="chain">{link.tier}</Badge>}
      </h2>
      {benefits.length === 0 && <p className="small muted">No benefits here just now.</p>}
      {benefits.map(({ id, title, reason, coverage, maxValue, ...period }) => (
        <div key={id}>
          <strong>{title}</strong>
          <p className="small muted">
            {coverage}
            {maxValue && `, up to ${formatRound(maxValue)}`}. {reason} {formatPeriod(period)}
          </p>
        </div>
      ))}
      <Action
        look="small quiet"
        label={`Unlink ${link.name}`}
        confirm="Unlink it? You would need a new code."
        run={async () => unlink(link)}
      >
        Unlink
      </Action>
    </section>
  );
}

function LinkForm(): ReactNode {
  const issuers =
    useList(MembershipIssuersDocument, {}, { whole: true }).data?.filter(
      ({ hosted, proofUrl }) => hosted || proofUrl,
    ) ?? [];
  const [linked, setLinked] = useState(0);

  async function link(organizationId: string, code: string): Promise<void> {
    const { organization, proofUrl } = issuers.find((issuer) => issuer.organization.id === organizationId) ?? {};
    if (!organization || !proofUrl) await linkHosted(code);
    else
      await (await import("./proofs.ts")).fetchProof({
        organizationId,
        name: organization.name,
        memberKey: code,
        proofUrl,
        tier: null,
        suspended: false,
      });
    setLinked(linked + 1);
  }

  return (
    <Form
      key={linked}
      className="card stack"
      submit="Link"
      onSubmit={(values) => link(values.text("organization"), values.text("code").trim())}
    >
      <Choice
        name="organization"
        label="Organisation"
        options={issuers.map(({ organization: { id, name } }): Option => [id, name])}
      />
      <Field name="code" label="Your code from them" autoComplete="off" required />
    </Form>
  );
}
