import { type ReactNode, useEffect, useState } from "react";
import type { Symbology } from "./draw-barcode.ts";

/** Always black on white, so that scanners can read it. The drawing library is loaded on first use. */
export function Barcode({ kind, text, label }: { kind: Symbology; text: string; label: string }): ReactNode {
  const [source, setSource] = useState<string>();
  useEffect(() => {
    // A failure is ignored, because the code is usually also shown as text.
    import("./draw-barcode.ts").then(({ drawBarcode }) => setSource(drawBarcode(kind, text))).catch(() => undefined);
  }, [kind, text]);
  return <span className={`barcode ${kind}`}>{source && <img src={source} alt={label} />}</span>;
}
