import { IdCard } from "lucide-react";
import { type ReactNode, useDeferredValue, useState } from "react";
import {
  MemberCodeIssueDocument,
  MemberRemoveDocument,
  MemberSaveDocument,
  MemberSuspendDocument,
  MembersDocument,
  type MembersQuery,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { ExportFile, ImportFile } from "../files/import.tsx";
import { ActionButton } from "../ui/action-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form } from "../ui/form.tsx";
import { inGroupsOfFour } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Badge, Empty } from "../ui/states.tsx";
import { ListTable } from "../ui/table.tsx";

type Member = MembersQuery["list"]["nodes"][number];

export function Members(): ReactNode {
  const [search, setSearch] = useState("");
  const members = useList(MembersDocument, { search: useDeferredValue(search) });
  const suspend = useAction(MemberSuspendDocument);
  const form = (close: () => void, member?: Member): ReactNode => (
    <MemberForm member={member} done={() => members.refetch().then(close)} />
  );
  return (
    <Page
      title="Members"
      lead="Changes apply at once, and cancel the member's current proof. The retailer never sees this list."
      actions={
        <>
          <ExportFile kind="members" />
          <Dialog title="Import a file">{() => <ImportFile kind="members" imported={members.refetch} />}</Dialog>
          <Dialog title="Add a member" variant="primary">
            {form}
          </Dialog>
        </>
      }
    >
      <div className="columns filters">
        <Field
          name="search"
          label="Search"
          type="search"
          placeholder="Name or number"
          onChange={(event) => setSearch(event.target.value)}
        />
      </div>
      <ListTable
        caption="Members"
        list={members}
        keyOf={({ id }) => id}
        empty={<Empty icon={IdCard} title={search ? "No member matches" : "No members yet"} />}
        columns={{
          Number: ({ number }) => <strong>{number}</strong>,
          Name: ({ name }) => name,
          Tier: ({ tier }) => tier,
          Status: (member) => <MemberStatus member={member} />,
          Actions: (member) => {
            const { id: memberId, number, suspended } = member;
            const verb = suspended ? "Restore" : "Suspend";
            return (
              <>
                <Dialog title={`Link a phone for ${number}`} buttonText="Link a phone" variant="small">
                  {() => <Code memberId={memberId} />}
                </Dialog>
                <Dialog title={`Edit ${number}`} buttonText="Edit" variant="small">
                  {(close) => form(close, member)}
                </Dialog>
                <ActionButton
                  variant="small danger"
                  label={`${verb} ${number}`}
                  run={() => suspend({ input: { memberId, suspended: !suspended } }).then(members.refetch)}
                >
                  {verb}
                </ActionButton>
              </>
            );
          },
        }}
      />
    </Page>
  );
}

function MemberStatus({ member: { suspended, linked } }: { member: Member }): ReactNode {
  if (suspended) return <Badge tone="warn">Suspended</Badge>;
  return linked ? <Badge tone="good">Phone linked</Badge> : <Badge>No phone yet</Badge>;
}

function MemberForm({ member, done }: { member?: Member; done(): Promise<unknown> }): ReactNode {
  const save = useAction(MemberSaveDocument);
  const remove = useAction(MemberRemoveDocument);
  return (
    <>
      <Form
        submit="Save"
        onSubmit={(values) =>
          save({
            input: { number: values.text("number"), name: values.optional("name"), tier: values.optional("tier") },
          }).then(done)
        }
      >
        <Field
          name="number"
          label="Member number"
          defaultValue={member?.number}
          readOnly={member !== undefined}
          required
        />
        <Field name="name" label="Name" defaultValue={member?.name ?? ""} />
        <Field name="tier" label="Tier" defaultValue={member?.tier ?? ""} />
      </Form>
      {member && (
        <ActionButton
          variant="danger"
          confirm="Delete this member?"
          run={() => remove({ input: { memberId: member.id } }).then(done)}
        >
          Delete
        </ActionButton>
      )}
    </>
  );
}

function Code({ memberId }: { memberId: string }): ReactNode {
  const issue = useAction(MemberCodeIssueDocument);
  const [code, setCode] = useState<string | null>();
  if (code)
    return (
      <Field
        name="code"
        label="Membership code"
        hint="The member enters it under Account › Memberships, within 30 days."
        value={inGroupsOfFour(code)}
        readOnly
      />
    );
  return (
    <>
      <p>A code links one phone, once. Using it unlinks the member's earlier phone.</p>
      <ActionButton variant="primary" run={async () => setCode((await issue({ input: { memberId } })).code)}>
        Generate a code
      </ActionButton>
    </>
  );
}
