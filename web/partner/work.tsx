import { Headset } from "lucide-react";
import type { ReactNode } from "react";
import {
  GrantsDocument,
  WorkAssignDocument,
  WorkCampaignsDocument,
  WorkDeletionConfirmDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { useTerms } from "../privacy/use-vocabulary.ts";
import { Workers, WorkState } from "../privacy/work.tsx";
import { Action } from "../ui/action-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Choice, Form, type Option } from "../ui/form.tsx";
import { Page } from "../ui/page.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { Listed } from "../ui/table.tsx";

export function Work(): ReactNode {
  const campaigns = useList(WorkCampaignsDocument, {});
  const assign = useAction(WorkAssignDocument);
  const confirm = useAction(WorkDeletionConfirmDocument);
  return (
    <Page title="Outsourced work" lead="Your agents work at /agent, each under a grant from you.">
      <Listed list={campaigns} empty={<Empty icon={Headset} title="The chain has given you no campaign yet" />}>
        {(rows) =>
          rows.map((campaign) => {
            const { id: campaignId, name, open, deletionConfirmedAt } = campaign;
            return (
              <section key={campaignId} className="stack">
                <div className="spread wrap">
                  <h2 className="row">
                    {name} <WorkState {...campaign} />
                  </h2>
                  {open && (
                    <Dialog title="Assign an agent" look="small">
                      {(close) => <Assign campaignId={campaignId} done={() => campaigns.refetch().then(close)} />}
                    </Dialog>
                  )}
                  {!open && !deletionConfirmedAt && (
                    <Action
                      look="small primary"
                      confirm="Have you deleted all that you got in this campaign, recordings too?"
                      run={() => confirm({ input: { campaignId } }).then(campaigns.refetch)}
                    >
                      Confirm deletion
                    </Action>
                  )}
                </div>
                <Workers
                  campaign={campaign}
                  action={({ workerId, name, role }) =>
                    open &&
                    role && (
                      <Action
                        look="small"
                        label={`Take off ${name}`}
                        run={() => assign({ input: { campaignId, workerId } }).then(campaigns.refetch)}
                      >
                        Take off
                      </Action>
                    )
                  }
                />
              </section>
            );
          })
        }
      </Listed>
    </Page>
  );
}

function Assign({ campaignId, done }: { campaignId: string; done(): Promise<unknown> }): ReactNode {
  const assign = useAction(WorkAssignDocument);
  const roles = useTerms()
    .of("ROLE")
    .filter(({ id }) => id !== "DIALLER");
  return (
    <Loaded query={useList(GrantsDocument, {}, { whole: true })}>
      {(grants) => {
        const agents = grants.filter(
          ({ parentId, revokedAt, rights }) => parentId && !revokedAt && rights.includes("WORK_PERFORM"),
        );
        if (agents.length === 0) return <p>First give each agent a grant to work on customers, under Delegation.</p>;
        return (
          <Form
            submit="Assign"
            onSubmit={(values) =>
              assign({ input: { campaignId, grantId: values.text("grantId"), role: values.text("role") } }).then(done)
            }
          >
            <Choice name="grantId" label="Agent" options={agents.map(({ id, holder }): Option => [id, holder])} />
            <Choice name="role" label="Role" options={roles.map(({ id, label }): Option => [id, label])} />
          </Form>
        );
      }}
    </Loaded>
  );
}
