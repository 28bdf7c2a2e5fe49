import { PackageSearch } from "lucide-react";
import { type ReactNode, useEffect, useEffectEvent, useState } from "react";
import { Link } from "wouter";
import { ProductScanDocument, type ProductScanMutation, type VisitFragment } from "../../generated/operations/web.ts";
import { RefusalError, useAction, useTask } from "../api/use-action.ts";
import { formatMoney } from "../ui/format.ts";
import { Badge, Empty, Loaded } from "../ui/states.tsx";
import { AskForAdvice } from "./advice.tsx";
import { AddToBasket } from "./basket/basket.tsx";
import { Offers } from "./offer.tsx";
import { Title } from "./title.tsx";
import { useVisit } from "./visit.tsx";

type Product = NonNullable<ProductScanMutation["result"]["product"]>;

const SCAN_REFUSAL_MESSAGES: Record<string, string> = {
  NOT_FOUND: "We do not sell this product",
  BARCODE_CHECK_DIGIT: "That barcode number is not valid. Check the digits",
  BARCODE_AMBIGUOUS: "Two products have this number. Scan the barcode instead",
  BARCODE_MALFORMED: "That is not a product barcode",
};

const LOW_STOCK_LABELS: Record<string, string> = { SOLD_OUT: "Sold out here", LOW: "Only a few left" };

/** Opening this page records the scan. Opening it again in the same visit creates no new intent. */
export function ProductPage({ visit, barcode }: { visit: VisitFragment; barcode: string }): ReactNode {
  const { refresh } = useVisit();
  const scanProduct = useAction(ProductScanDocument);
  const { run, error } = useTask();
  const [product, setProduct] = useState<Product>();

  const scan = (): Promise<void> =>
    run(async () => {
      const scanned = await scanProduct({ input: { visitId: visit.id, barcode } }).finally(() => void refresh());
      setProduct(scanned.product ?? undefined);
    });
  const onOpen = useEffectEvent(scan);
  useEffect(() => void onOpen(), []);

  const refusalMessage = error instanceof RefusalError && SCAN_REFUSAL_MESSAGES[error.code ?? ""];
  if (refusalMessage) {
    return (
      <>
        <Title>No product found</Title>
        <Empty icon={PackageSearch} title={refusalMessage}>
          The code was {barcode}.
        </Empty>
        <Link href="/scan" className="button primary wide">
          Scan again
        </Link>
      </>
    );
  }
  return (
    <Loaded query={{ data: product, error, refetch: scan }}>
      {(found) => <Details visit={visit} product={found} />}
    </Loaded>
  );
}

function Details({ visit, product }: { visit: VisitFragment; product: Product }): ReactNode {
  const { gtin, name, brand, price, description, specs, stock } = product;
  return (
    <>
      <Title above={brand?.name} lead={description}>
        {name}
      </Title>
      <p className="price">{price ? formatMoney(price) : "Not for sale in this store"}</p>
      {stock && (
        <p>
          <Badge tone={stock.level in LOW_STOCK_LABELS ? "warn" : "good"}>
            {LOW_STOCK_LABELS[stock.level] ?? "In stock here"}
          </Badge>
        </p>
      )}
      {price && <AddToBasket visitId={visit.id} gtin={gtin} />}
      <Offers
        offers={visit.offers.filter(
          ({ product, benefit }) => !product || product.gtin === gtin || benefit.bundle?.products.includes(gtin),
        )}
      />
      <AskForAdvice visit={visit} barcode={gtin} />
      {specs && specs.length > 0 && (
        <>
          <h2>Specifications</h2>
          <dl className="card lines specs">
            {specs.map((spec) => (
              <div key={spec.name + spec.value} className="spread">
                <dt className="muted">{spec.name}</dt>
                <dd>{spec.value}</dd>
              </div>
            ))}
          </dl>
        </>
      )}
    </>
  );
}
