import { X } from "lucide-react";
import { type ReactNode, useId, useState } from "react";

interface Props {
  title: string;
  /** The content of the button that opens the dialog. The default is the title. */
  buttonText?: ReactNode;
  variant?: string;
  children(close: () => void): ReactNode;
}

/**
 * A button and the modal dialog that it opens. The browser keeps the focus in the dialog, and restores it on closing.
 */
export function Dialog({ title, buttonText, variant = "", children }: Props): ReactNode {
  const [open, setOpen] = useState(false);
  const [dialog, setDialog] = useState<HTMLDialogElement | null>(null);
  const heading = useId();
  const close = (): void => dialog?.close();

  return (
    <>
      <button
        type="button"
        className={`button ${variant}`}
        aria-label={buttonText ? title : undefined}
        onClick={() => {
          setOpen(true);
          dialog?.showModal();
        }}
      >
        {buttonText ?? title}
      </button>
      <dialog ref={setDialog} aria-labelledby={open ? heading : undefined} onClose={() => setOpen(false)}>
        {open && (
          <div className="stack">
            <div className="spread">
              <h2 id={heading}>{title}</h2>
              <button type="button" className="button quiet small" aria-label="Close" onClick={close}>
                <X size={18} />
              </button>
            </div>
            {children(close)}
          </div>
        )}
      </dialog>
    </>
  );
}
