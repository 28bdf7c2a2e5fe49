import { type ComponentProps, createContext, type ReactNode, useContext, useId, useState } from "react";
import { toMinorUnits } from "../../domain/money/money.ts";
import { Refused, useTask } from "../api/use-action.ts";
import { Problem } from "./states.tsx";

/** What was typed into a form, by field name. */
export class Values {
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

  /** The ticked boxes of that name, or the items of a text that commas divide. */
  list(name: string): string[] {
    return this.#data
      .getAll(name)
      .flatMap((value) => String(value).split(","))
      .map((item) => item.trim())
      .filter(Boolean);
  }

  /** Whether a box is ticked. */
  has(name: string): boolean {
    return this.#data.has(name);
  }

  /** The last second of a date, in this browser's time zone. */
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
      throw new Refused({ field: ["input", name], message: `${typed} is not an amount of ${currency}.` });
    return { minor, currency };
  }

  file(name: string): File | null {
    const file = this.#data.get(name);
    return file instanceof File && file.name ? file : null;
  }
}

interface FieldFault {
  field: string;
  message: string;
}

const Fault = createContext<FieldFault | null>(null);

/** A refusal of one item of a list belongs to the field that holds the list. A hidden field can show none. */
function faultIn(form: HTMLFormElement, error: unknown): FieldFault | null {
  if (!(error instanceof Refused && error.field)) return null;
  const field = [error.field, error.field.replace(/\.\d+$/, "")].find((name) => {
    const control = form.elements.namedItem(name);
    return control instanceof HTMLElement && control.checkVisibility();
  });
  return field ? { field, message: error.message } : null;
}

interface FormProps {
  submit: string;
  onSubmit(values: Values): Promise<unknown>;
  /** Shown once it has gone through, on a form that stays on the screen. */
  success?: string;
  /** Empties the fields once it has gone through, for the next entry. */
  clears?: boolean;
  className?: string;
  children: ReactNode;
}

/** A refusal is shown at the field that it names, and otherwise above the button. */
export function Form({ submit, onSubmit, success, clears, className = "stack", children }: FormProps): ReactNode {
  const task = useTask();
  const [form, setForm] = useState<HTMLFormElement | null>(null);
  const [done, setDone] = useState(false);
  const [sent, setSent] = useState(0);
  const fault = form && faultIn(form, task.error);

  return (
    <form
      ref={setForm}
      className={className}
      onChange={() => setDone(false)}
      onSubmit={(event) => {
        event.preventDefault();
        const values = new Values(event.currentTarget);
        if (task.busy) return;
        void task.run(async () => {
          await onSubmit(values);
          setDone(true);
          setSent(sent + 1);
        });
      }}
    >
      <Fault key={clears ? sent : 0} value={fault}>
        {children}
      </Fault>
      {!fault && <Problem error={task.error} />}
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

function Labelling({ name, label, hint, children }: Labelled & { children(control: Control): ReactNode }): ReactNode {
  const id = useId();
  const fault = useContext(Fault);
  const message = fault?.field === name ? fault.message.replace(`${name}:`, label) : undefined;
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
  return <Labelling {...{ name, label, hint }}>{(control) => <input {...control} {...input} />}</Labelling>;
}

export function LongField({ name, label, hint, ...textarea }: Labelled & ComponentProps<"textarea">): ReactNode {
  return (
    <Labelling {...{ name, label, hint }}>{(control) => <textarea rows={4} {...control} {...textarea} />}</Labelling>
  );
}

export type Option = readonly [value: string, text: string];

export function Choice({
  name,
  label,
  hint,
  options,
  ...select
}: Labelled & { options: readonly Option[] } & ComponentProps<"select">): ReactNode {
  return (
    <Labelling {...{ name, label, hint }}>
      {(control) => (
        <select {...control} {...select}>
          {options.map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Labelling>
  );
}

export function Check({ label, ...input }: { label: string } & ComponentProps<"input">): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" {...input} />
      {label}
    </label>
  );
}

/** Boxes that share a name, read with `Values.list`. */
export function Checks({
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
          <Check key={value} name={name} value={value} label={text} defaultChecked={ticked.includes(value)} />
        ))}
      </div>
      {hint && <small className="muted">{hint}</small>}
    </fieldset>
  );
}
