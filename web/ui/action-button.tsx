import type { ReactNode } from "react";
import { useTask } from "../api/use-action.ts";
import { ErrorNotice } from "./states.tsx";

interface Props {
  run(): Promise<unknown>;
  /** Any of `primary`, `quiet`, `small`, `wide` and `danger`. */
  variant?: string;
  /** A confirmation question to ask first, for an action that cannot be undone. */
  confirm?: string;
  label?: string;
  children: ReactNode;
}

/**
 * A button that runs an asynchronous action. It ignores clicks while the action runs, and shows the error if it fails.
 */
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
