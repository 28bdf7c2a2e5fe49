import { useQuery } from "@apollo/client/react";
import { ScanLine, Users } from "lucide-react";
import { type ReactNode, useState } from "react";
import {
  SignInOptionsDocument,
  StaffMemberCreateDocument,
  StaffMemberDisableDocument,
  StaffMembersDocument,
  TillCreateDocument,
  type TillCreateMutation,
  TillDisableDocument,
  TillsDocument,
} from "../../generated/operations/web.ts";
import { NewPasswordField } from "../account/fields.tsx";
import { useViewer } from "../account/signed-in.tsx";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form, SelectField } from "../ui/form.tsx";
import { Page } from "../ui/page.tsx";
import { Badge, Empty } from "../ui/states.tsx";
import { StoreSelect } from "../ui/store-select.tsx";
import { ListTable } from "../ui/table.tsx";

export function StaffAndTills(): ReactNode {
  const viewer = useViewer();
  const staff = useList(StaffMembersDocument, {});
  const tills = useList(TillsDocument, {});
  const disableStaff = useAction(StaffMemberDisableDocument);
  const disableTill = useAction(TillDisableDocument);

  return (
    <Page
      title="Staff and tills"
      actions={
        <>
          <Dialog title="Add a till">{() => <NewTill added={tills.refetch} />}</Dialog>
          <Dialog title="Add a staff member" variant="primary">
            {(close) => <NewPerson done={() => staff.refetch().then(close)} />}
          </Dialog>
        </>
      }
    >
      <ListTable
        caption="Staff"
        list={staff}
        keyOf={(person) => person.id}
        empty={<Empty icon={Users} title="No staff yet" />}
        columns={{
          Name: ({ name }) => <strong>{name}</strong>,
          "E-mail address": ({ email }) => email,
          Store: ({ store }) => store?.name ?? <Badge tone="accent">Administrator</Badge>,
          Actions: (person) =>
            person.id !== viewer.id && (
              <Disable
                account={person}
                run={() => disableStaff({ input: { staffMemberId: person.id } }).then(staff.refetch)}
              />
            ),
        }}
      />
      <ListTable
        caption="Tills"
        list={tills}
        keyOf={(till) => till.id}
        empty={<Empty icon={ScanLine} title="No tills yet" />}
        columns={{
          Till: ({ name }) => <strong>{name}</strong>,
          Store: ({ store }) => store.name,
          Actions: (till) => (
            <Disable account={till} run={() => disableTill({ input: { tillId: till.id } }).then(tills.refetch)} />
          ),
        }}
      />
    </Page>
  );
}

function Disable({
  account,
  run,
}: {
  account: { name: string; disabledAt?: string | null };
  run(): Promise<unknown>;
}): ReactNode {
  if (account.disabledAt) return <Badge>Disabled</Badge>;
  return (
    <ActionButton
      variant="small danger"
      label={`Disable ${account.name}`}
      confirm={`Disable ${account.name}? This signs them out at once, and cannot be undone.`}
      run={run}
    >
      Disable
    </ActionButton>
  );
}

function NewPerson({ done }: { done(): Promise<unknown> }): ReactNode {
  const create = useAction(StaffMemberCreateDocument);
  const provider = useQuery(SignInOptionsDocument).data?.signInProvider;
  const [role, setRole] = useState<"STAFF" | "ADMIN">("STAFF");
  return (
    <Form
      submit="Add"
      onSubmit={(values) =>
        create({
          input: {
            role,
            name: values.text("name"),
            email: values.text("email"),
            password: values.text("password") || null,
            storeId: values.optional("storeId"),
          },
        }).then(done)
      }
    >
      <Field
        name="name"
        label="Name"
        hint="Shoppers see it when this person comes to help."
        autoComplete="off"
        required
      />
      <Field name="email" label="E-mail address" type="email" autoComplete="off" required />
      <NewPasswordField
        label="Initial password"
        {...(provider && { required: false, hint: `Leave empty to allow sign-in only with ${provider}.` })}
      />
      <div className="columns">
        <SelectField
          name="role"
          label="Role"
          options={[
            ["STAFF", "Staff"],
            ["ADMIN", "Administrator"],
          ]}
          onChange={(event) => setRole(event.target.value === "ADMIN" ? "ADMIN" : "STAFF")}
        />
        {role === "STAFF" && <StoreSelect />}
      </div>
    </Form>
  );
}

function NewTill({ added }: { added(): Promise<unknown> }): ReactNode {
  const create = useAction(TillCreateDocument);
  const [newTill, setNewTill] = useState<TillCreateMutation["result"]>();
  if (newTill) {
    return (
      <>
        <p className="notice">Copy these into the till now. The secret is not shown again.</p>
        <Field name="tillId" label="Till ID" value={newTill.till?.id} readOnly />
        <Field name="secret" label="Secret" value={newTill.secret ?? ""} readOnly />
      </>
    );
  }
  return (
    <Form
      submit="Add"
      onSubmit={(values) =>
        create({ input: { name: values.text("name"), storeId: values.text("storeId") } })
          .then(setNewTill)
          .then(added)
      }
    >
      <Field name="name" label="Name" required />
      <StoreSelect />
    </Form>
  );
}
