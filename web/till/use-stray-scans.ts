import { useEffect, useEffectEvent } from "react";

/**
 * Keys count as a scan if they come faster than a person types, and are at least as many as in the shortest barcode.
 */
const LONGEST_PAUSE_MS = 60;
const SHORTEST_CODE = 8;

interface Burst {
  code: string;
  lastKeyAt: number;
  /** The field that had the focus when the keys began, and its value at that time. */
  field?: { element: HTMLInputElement | HTMLSelectElement; value: string };
}

/**
 * Catches a scan that arrives where none is expected: in a dialog, in a price field, or on a page with no scanner
 * field. The field's value is restored. Fields that accept scans have the attribute `data-takes-scans`.
 */
export function useStrayScans(onScan: (code: string) => void): void {
  const report = useEffectEvent(onScan);
  useEffect(() => {
    let burst: Burst = { code: "", lastKeyAt: 0 };
    function listen(event: KeyboardEvent): void {
      const { key, target, timeStamp, repeat, ctrlKey } = event;
      if (repeat || timeStamp - burst.lastKeyAt > LONGEST_PAUSE_MS) {
        const isField = target instanceof HTMLInputElement || target instanceof HTMLSelectElement;
        burst = { code: "", lastKeyAt: 0, field: isField ? { element: target, value: target.value } : undefined };
      }
      burst.lastKeyAt = timeStamp;
      if (key.length === 1) burst.code += ctrlKey && key === "]" ? "^" : key;
      if (key !== "Enter" && key !== "Tab") return;

      const { code, field } = burst;
      burst = { code: "", lastKeyAt: 0 };
      if (code.length < SHORTEST_CODE || (target instanceof HTMLElement && "takesScans" in target.dataset)) return;
      event.preventDefault();
      event.stopPropagation();
      if (field) restoreField(field);
      report(code);
    }
    addEventListener("keydown", listen, true);
    return () => removeEventListener("keydown", listen, true);
  }, []);
}

/** React notices a new value only when it is set through the prototype. */
function restoreField({ element, value }: NonNullable<Burst["field"]>): void {
  Reflect.set(Object.getPrototypeOf(element), "value", value, element);
  element.dispatchEvent(new Event("change", { bubbles: true }));
}
