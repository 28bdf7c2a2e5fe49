import type { ReactNode } from "react";
import { DataEraseDocument, DataExportDocument } from "../../generated/operations/web.ts";
import { useConnection } from "../api/connected.tsx";
import { useAction } from "../api/use-action.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { download } from "../ui/download.ts";
import { Field, Form } from "../ui/form.tsx";

/** Data export and erasure, for guests as well as for shoppers with an account. */
export function OwnData(): ReactNode {
  const exportData = useAction(DataExportDocument);
  return (
    <>
      <ActionButton run={async () => download("my-data.json", "application/json", (await exportData({})).json ?? "")}>
        Download my data
      </ActionButton>
      <Dialog title="Erase my data" variant="danger">
        {() => <Erase />}
      </Dialog>
    </>
  );
}

function Erase(): ReactNode {
  const { session } = useConnection();
  const erase = useAction(DataEraseDocument);
  return (
    <Form
      submit="Erase permanently"
      onSubmit={(values) =>
        erase({ input: { confirmation: values.text("confirmation").trim().toUpperCase() } }).then(({ complete }) => {
          session.notice = complete
            ? "Your data has been erased."
            : "We have received your request. The erasure will be finished shortly.";
          session.credentials = null;
        })
      }
    >
      <p>
        Your account, details, privacy choices and saved offers will be deleted. This cannot be undone. The store keeps
        its receipts, but they are anonymised.
      </p>
      <Field name="confirmation" label="Type ERASE to confirm" autoComplete="off" required />
    </Form>
  );
}
