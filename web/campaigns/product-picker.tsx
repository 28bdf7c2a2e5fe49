import { useQuery } from "@apollo/client/react";
import { X } from "lucide-react";
import { type ReactNode, useDeferredValue, useEffect, useRef, useState } from "react";
import { ProductNameDocument, ProductSearchDocument } from "../../generated/operations/web.ts";
import { Field } from "../ui/form.tsx";

/**
 * Selects products by name or barcode. Read their GTINs with `FormValues.list`. With `single`, a new choice replaces
 * the previous one.
 */
export function ProductPicker({
  name,
  label,
  chosen = [],
  single,
}: {
  name: string;
  label: string;
  chosen?: readonly string[];
  single?: boolean;
}): ReactNode {
  const [gtins, setGtins] = useState(chosen);
  const [typed, setTyped] = useState("");
  const search = useDeferredValue(typed.trim());
  const found = useQuery(ProductSearchDocument, { variables: { search }, skip: !search }).data?.products.nodes;
  const hiddenInput = useRef<HTMLInputElement>(null);
  const joined = gtins.join();
  // A hidden input fires no events, so fire one here. The campaign editor needs it to update its preview.
  useEffect(() => {
    if (hiddenInput.current?.value === joined) hiddenInput.current.dispatchEvent(new Event("input", { bubbles: true }));
  }, [joined]);

  function add(gtin: string): void {
    setGtins(single ? [gtin] : [...new Set([...gtins, gtin])]);
    setTyped("");
  }
  return (
    <div className="stack tight">
      <input ref={hiddenInput} type="hidden" name={name} value={joined} />
      <Field
        name={`${name}.search`}
        label={label}
        type="search"
        placeholder="Name or barcode"
        autoComplete="off"
        value={typed}
        ref={(input) => input?.setCustomValidity(search ? "Choose a product from the list, or clear this field." : "")}
        onChange={(event) => setTyped(event.target.value)}
        onKeyDown={(event) => {
          if (event.key !== "Enter") return;
          event.preventDefault();
          if (found?.[0]) add(found[0].gtin);
        }}
      />
      <div className="row">
        {found?.map(({ gtin, name }) => (
          <button key={gtin} type="button" className="button small" onClick={() => add(gtin)}>
            {name}
          </button>
        ))}
        {found?.length === 0 && <span className="small muted">No product matches.</span>}
        {!search &&
          gtins.map((gtin) => (
            <ChosenProduct key={gtin} gtin={gtin} remove={() => setGtins(gtins.filter((other) => other !== gtin))} />
          ))}
      </div>
    </div>
  );
}

function ChosenProduct({ gtin, remove }: { gtin: string; remove(): void }): ReactNode {
  const name = useQuery(ProductNameDocument, { variables: { barcode: gtin } }).data?.product?.name ?? gtin;
  return (
    <button type="button" className="button small quiet" aria-label={`Remove ${name}`} onClick={remove}>
      {name} <X size={14} />
    </button>
  );
}
