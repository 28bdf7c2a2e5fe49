import { type ReactNode, useEffect, useEffectEvent } from "react";
import type { BasketLineInput, VisitFragment } from "../../../generated/operations/web.ts";
import { useTask } from "../../api/use-action.ts";
import { ErrorNotice } from "../../ui/states.tsx";
import { useStored } from "../../ui/stored.ts";
import { useBasket } from "../basket/use-basket.ts";
import { useVisit } from "../visit.tsx";
import { Candidates, useMembershipChoice } from "./choice.tsx";
import { LINKS } from "./links.ts";

/** Half the lifetime of a hosted membership proof. */
const RENEW_EVERY_MS = 5 * 60_000;

/**
 * Presents the best membership to the store before the shopper reaches a till. It is chosen for their basket, or for
 * the products that they have scanned if the basket is empty.
 */
export function MembershipAtTheTill({ presented }: { presented(): unknown }): ReactNode {
  const { visit } = useVisit();
  const links = useStored(LINKS);
  const { lines } = useBasket(visit?.id ?? "");
  const scanned =
    visit?.scannedProducts.flatMap(({ gtin, price }) => (price ? { barcode: gtin, quantity: 1 } : [])) ?? [];
  const linesToPrice = lines.length > 0 ? lines : scanned;
  return (
    visit &&
    links.length > 0 &&
    linesToPrice.length > 0 && <Presenter visit={visit} lines={linesToPrice} presented={presented} />
  );
}

function Presenter({
  visit,
  lines,
  presented,
}: {
  visit: VisitFragment;
  lines: BasketLineInput[];
  presented(): unknown;
}): ReactNode {
  const choice = useMembershipChoice(visit.id, lines).data;
  const { run, error } = useTask();
  const present = useEffectEvent(() => run(async () => choice?.present().then(presented)));
  const chosenJson = choice?.chosen.link && JSON.stringify(choice.chosen);
  useEffect(() => {
    if (!chosenJson) return;
    void present();
    const renewing = setInterval(() => void present(), RENEW_EVERY_MS);
    return () => clearInterval(renewing);
  }, [chosenJson]);
  return (
    <>
      {choice && <Candidates {...choice} />}
      <ErrorNotice error={error} />
    </>
  );
}
