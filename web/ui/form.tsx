import { type ComponentProps, createContext, type ReactNode, useContext, useId, useState } from "react";
import { toMinorUnits } from "../../domain/money/money.ts";
import { RefusalError, useTask } from "../api/use-action.ts";
import { ErrorNotice } from "./states.tsx";

/** What was typed into a form, by field name. */
export class FormValues {
  readonly #data: FormData;

  constructor(form: HTMLFormElement) {
    this.#data = new FormData(form);
  }

  text(name: string): string {
    return String(this.#data.get(name) ?? "");
  }

  optional(name: string): string | null {
    return this.text(name).trim() || null;
  }

  /** The values of the ticked checkboxes with this name, or the items of a comma-separated text. */
  list(name: string): string[] {
    return this.#data
      .getAll(name)
      .flatMap((value) => String(value).split(","))
      .map((item) => item.trim())
      .filter(Boolean);
  }

  /** Whether a checkbox is ticked. */
  has(name: string): boolean {
    return this.#data.has(name);
  }

  /** The last second of the date in a field, in this browser's time zone, as an ISO timestamp. */
  endOfDay(name: string): string | undefined {
    return this.optional(name) ? new Date(`${this.text(name)}T23:59:59`).toISOString() : undefined;
  }

  number(name: string): number | null {
    return this.optional(name) === null ? null : Number(this.text(name));
  }

  money(name: string, currency: string): { minor: number; currency: string } | null {
    const typed = this.optional(name);
    if (typed === null) return null;
    const minor = toMinorUnits(typed, currency);
    if (minor === null)
      throw new RefusalError({ field: ["input", name], message: `${typed} is not an amount of ${currency}.` });
    return { minor, currency };
  }

  file(name: string): File | null {
    const file = this.#data.get(name);
    return file instanceof File && file.name ? file : null;
  }
}

interface FieldError {
  field: string;
  message: string;
}

const FieldErrorContext = createContext<FieldError | null>(null);

/**
 * Finds the visible field that a refusal is about. A refusal of a list item, such as `brands.2`, belongs to the field
 * that holds the list. Returns null if there is no such field.
 */
function fieldErrorOf(form: HTMLFormElement, error: unknown): FieldError | null {
  if (!(error instanceof RefusalError && error.field)) return null;
  const field = [error.field, error.field.replace(/\.\d+$/, "")].find((name) => {
    const control = form.elements.namedItem(name);
    return control instanceof HTMLElement && control.checkVisibility();
  });
  return field ? { field, message: error.message } : null;
}

interface FormProps {
  submit: string;
  onSubmit(values: FormValues): Promise<unknown>;
  /** A message to show after a successful submit, for a form that stays on the screen. */
  success?: string;
  /** Clears the fields after a successful submit, ready for the next entry. */
  clearsOnSuccess?: boolean;
  className?: string;
  children: ReactNode;
}

/** A form that shows a refusal at the field that it names, or otherwise above the submit button. */
export function Form({
  submit,
  onSubmit,
  success,
  clearsOnSuccess,
  className = "stack",
  children,
}: FormProps): ReactNode {
  const task = useTask();
  const [form, setForm] = useState<HTMLFormElement | null>(null);
  const [done, setDone] = useState(false);
  const [submitCount, setSubmitCount] = useState(0);
  const fieldError = form && fieldErrorOf(form, task.error);

  return (
    <form
      ref={setForm}
      className={className}
      onChange={() => setDone(false)}
      onSubmit={(event) => {
        event.preventDefault();
        const values = new FormValues(event.currentTarget);
        if (task.busy) return;
        void task.run(async () => {
          await onSubmit(values);
          setDone(true);
          setSubmitCount(submitCount + 1);
        });
      }}
    >
      <FieldErrorContext key={clearsOnSuccess ? submitCount : 0} value={fieldError}>
        {children}
      </FieldErrorContext>
      {!fieldError && <ErrorNotice error={task.error} />}
      <div className="row">
        <button type="submit" className="button primary" aria-disabled={task.busy}>
          {submit}
        </button>
        {success && (
          <span className="muted" role="status">
            {done && success}
          </span>
        )}
      </div>
    </form>
  );
}

interface Labelled {
  name: string;
  label: string;
  hint?: string;
}

type Control = Pick<ComponentProps<"input">, "id" | "name" | "aria-invalid" | "aria-describedby">;

function LabelledControl({
  name,
  label,
  hint,
  children,
}: Labelled & { children(control: Control): ReactNode }): ReactNode {
  const id = useId();
  const fieldError = useContext(FieldErrorContext);
  const message = fieldError?.field === name ? fieldError.message.replace(`${name}:`, label) : undefined;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({
        id,
        name,
        "aria-invalid": message !== undefined,
        "aria-describedby": (message ?? hint) && `${id}-note`,
      })}
      {(message ?? hint) && (
        <small id={`${id}-note`} className={message ? "fault" : "muted"} role={message && "alert"}>
          {message ?? hint}
        </small>
      )}
    </div>
  );
}

export function Field({ name, label, hint, ...input }: Labelled & ComponentProps<"input">): ReactNode {
  return <LabelledControl {...{ name, label, hint }}>{(control) => <input {...control} {...input} />}</LabelledControl>;
}

export function TextAreaField({ name, label, hint, ...textarea }: Labelled & ComponentProps<"textarea">): ReactNode {
  return (
    <LabelledControl {...{ name, label, hint }}>
      {(control) => <textarea rows={4} {...control} {...textarea} />}
    </LabelledControl>
  );
}

export type Option = readonly [value: string, text: string];

export function SelectField({
  name,
  label,
  hint,
  options,
  ...select
}: Labelled & { options: readonly Option[] } & ComponentProps<"select">): ReactNode {
  return (
    <LabelledControl {...{ name, label, hint }}>
      {(control) => (
        <select {...control} {...select}>
          {options.map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      )}
    </LabelledControl>
  );
}

export function Checkbox({ label, ...input }: { label: string } & ComponentProps<"input">): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" {...input} />
      {label}
    </label>
  );
}

/** Checkboxes that share a name. Read them with `FormValues.list`. */
export function CheckboxGroup({
  name,
  label,
  hint,
  options,
  ticked = [],
}: Labelled & { options: readonly Option[]; ticked?: readonly string[] }): ReactNode {
  return (
    <fieldset className="field">
      <legend>{label}</legend>
      <div className="checks">
        {options.map(([value, text]) => (
          <Checkbox key={value} name={name} value={value} label={text} defaultChecked={ticked.includes(value)} />
        ))}
      </div>
      {hint && <small className="muted">{hint}</small>}
    </fieldset>
  );
}
