import { useLocation } from "wouter";
import { withScanned } from "./basket.ts";
import { WEIGHT_UNIT } from "./line-form.tsx";
import { useBasket } from "./use-basket.ts";

export const isReceiptId = (code: string): boolean => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(code);

/**
 * Returns the handler for scans. A receipt's code opens that receipt. Any other code is added to the basket, which is
 * then shown.
 */
export function useScan(): (code: string) => void {
  const [, edit] = useBasket();
  const [path, navigate] = useLocation();
  return (code) => {
    if (isReceiptId(code)) return navigate(`/returns/${code}`);
    edit((basket) => withScanned(basket, code, WEIGHT_UNIT.get()));
    if (path !== "/") navigate("/");
  };
}
