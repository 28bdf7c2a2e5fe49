import type { Product } from "../../../../generated/prisma/store/client.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { whereGrantAllowsProduct } from "../../catalogue/products/reach.ts";
import type { Runtime } from "../../runtime.ts";

/** The products among `gtins` whose brand is assigned to the organisation. */
export function productsOwnedBy({ db }: Runtime, organizationId: string, gtins: string[]): Promise<Product[]> {
  return db.product.findMany({ where: { gtin: { in: gtins }, brand: { organizationId } } });
}

/** The partner's products that the caller's grants cover, by name. */
export function listReachableProducts(
  { db }: Runtime,
  caller: Caller,
  args: PageArguments,
): Promise<Connection<Product>> {
  return paginate(args, "gtin", (page) =>
    db.product.findMany({
      ...page,
      where: whereGrantAllowsProduct(caller),
      orderBy: [{ name: "asc" }, { gtin: "asc" }],
    }),
  );
}
