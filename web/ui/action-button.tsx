import type { ReactNode } from "react";
import { useTask } from "../api/use-action.ts";
import { ErrorNotice } from "./states.tsx";

interface Props {
  run(): Promise<unknown>;
  /** Any of `primary`, `quiet`, `small`, `wide` and `danger`. */
  variant?: string;
  /** A question to put first, for what cannot be undone. */
  confirm?: string;
  label?: string;
  children: ReactNode;
}

/** A button that does something on the server. It cannot be pressed twice meanwhile, and says why when it fails. */
export function ActionButton({ run, variant = "", confirm: question, label, children }: Props): ReactNode {
  const task = useTask();
  function press(): void {
    if (!task.busy && (!question || confirm(question))) void task.run(run);
  }
  return (
    <>
      <button
        type="button"
        className={`button ${variant}`}
        aria-label={label}
        aria-disabled={task.busy}
        onClick={press}
      >
        {children}
      </button>
      <ErrorNotice error={task.error} />
    </>
  );
}
