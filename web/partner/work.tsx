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
import { useVocabulary } from "../privacy/use-vocabulary.ts";
import { Workers, WorkState } from "../privacy/work.tsx";
import { ActionButton } from "../ui/action-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Form, type Option, SelectField } from "../ui/form.tsx";
import { Page } from "../ui/page.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { LoadedList } from "../ui/table.tsx";

export function Work(): ReactNode {
  const campaigns = useList(WorkCampaignsDocument, {});
  const assign = useAction(WorkAssignDocument);
  const confirm = useAction(WorkDeletionConfirmDocument);
  return (
    <Page title="Outsourced work" lead="Your call agents sign in at /agent. Each needs a grant from you.">
      <LoadedList
        list={campaigns}
        empty={<Empty icon={Headset} title="The retailer has not given you a campaign yet" />}
      >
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
                    <Dialog title="Assign a call agent" variant="small">
                      {(close) => <Assign campaignId={campaignId} done={() => campaigns.refetch().then(close)} />}
                    </Dialog>
                  )}
                  {!open && !deletionConfirmedAt && (
                    <ActionButton
                      variant="small primary"
                      confirm="Have you deleted all data from this campaign, including recordings?"
                      run={() => confirm({ input: { campaignId } }).then(campaigns.refetch)}
                    >
                      Confirm deletion
                    </ActionButton>
                  )}
                </div>
                <Workers
                  campaign={campaign}
                  action={({ workerId, name, role }) =>
                    open &&
                    role && (
                      <ActionButton
                        variant="small"
                        label={`Unassign ${name}`}
                        run={() => assign({ input: { campaignId, workerId } }).then(campaigns.refetch)}
                      >
                        Unassign
                      </ActionButton>
                    )
                  }
                />
              </section>
            );
          })
        }
      </LoadedList>
    </Page>
  );
}

function Assign({ campaignId, done }: { campaignId: string; done(): Promise<unknown> }): ReactNode {
  const assign = useAction(WorkAssignDocument);
  const roles = useVocabulary()
    .termsOfKind("ROLE")
    .filter(({ id }) => id !== "DIALLER");
  return (
    <Loaded query={useList(GrantsDocument, {}, { allPages: true })}>
      {(grants) => {
        const callAgents = grants.filter(
          ({ parentId, revokedAt, rights }) => parentId && !revokedAt && rights.includes("WORK_PERFORM"),
        );
        if (callAgents.length === 0)
          return <p>First give each call agent a grant with the right “Call customers”, under Delegation.</p>;
        return (
          <Form
            submit="Assign"
            onSubmit={(values) =>
              assign({ input: { campaignId, grantId: values.text("grantId"), role: values.text("role") } }).then(done)
            }
          >
            <SelectField
              name="grantId"
              label="Call agent"
              options={callAgents.map(({ id, holder }): Option => [id, holder])}
            />
            <SelectField name="role" label="Role" options={roles.map(({ id, label }): Option => [id, label])} />
          </Form>
        );
      }}
    </Loaded>
  );
}
