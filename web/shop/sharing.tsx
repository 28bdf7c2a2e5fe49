import { useQuery } from "@apollo/client/react";
import type { ReactNode } from "react";
import { ConsentSetDocument, MyConsentsDocument, type Purpose } from "../../generated/operations/web.ts";
import { useAction, useTask } from "../api/use-action.ts";
import { Check } from "../ui/form.tsx";
import { Loaded, Problem } from "../ui/states.tsx";
import { DATA_CATEGORIES } from "../ui/words.ts";

/** The shopper's choices for one purpose. A box shows what the server has stored, so it changes only once that has. */
export function Sharing({ purpose }: { purpose: Purpose }): ReactNode {
  const consents = useQuery(MyConsentsDocument);
  const set = useAction(ConsentSetDocument);
  const task = useTask();

  return (
    <Loaded query={consents}>
      {({ myConsents }) => (
        <div>
          {myConsents
            .filter((consent) => consent.purpose === purpose)
            .map(({ category, granted }) => (
              <Check
                key={category}
                label={DATA_CATEGORIES[category]}
                checked={granted}
                onChange={() =>
                  void task.run(() =>
                    set({ input: { purpose, categories: [category], granted: !granted } }).then(() =>
                      consents.refetch(),
                    ),
                  )
                }
              />
            ))}
          <Problem error={task.error} />
        </div>
      )}
    </Loaded>
  );
}
