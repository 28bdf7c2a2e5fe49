import { type ReactNode, useEffect, useState } from "react";
import type { Symbology } from "./draw-barcode.ts";

/** Always black on white, for the scanner's sake. The drawing library is fetched when the first one is shown. */
export function Barcode({ kind, text, label }: { kind: Symbology; text: string; label: string }): ReactNode {
  const [source, setSource] = useState<string>();
  useEffect(() => {
    // Without the picture, the code that is printed beside it still serves.
    import("./draw-barcode.ts").then(({ drawBarcode }) => setSource(drawBarcode(kind, text))).catch(() => undefined);
  }, [kind, text]);
  return <span className={`barcode ${kind}`}>{source && <img src={source} alt={label} />}</span>;
}
