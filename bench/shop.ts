import type { StopList } from "../platform/runtime/tasks.ts";
import { type Brand, signBrand, startAnswering } from "./brand.ts";
import { fill, type Size } from "./fill.ts";
import { type Chain, startChain } from "./installation.ts";
import { connectPhones, inTurn, type Loop } from "./phones.ts";

export const PHONES = 500;

export interface Shop {
  chain: Chain;
  brand: Brand;
  size: Size;
}

/** A chain of a given size, on a server that has been started since it was filled. */
export async function stockShop(parts: StopList, size: Size): Promise<Shop> {
  const empty = await startChain(parts);
  const brand = await signBrand(empty);
  await fill(empty, size);
  return { chain: await empty.restart(), brand, size };
}

/** Has the brand answer, and connects the phones that scan. */
export async function openShop(parts: StopList, { chain, brand, size }: Shop, phones = PHONES): Promise<Loop> {
  await startAnswering(parts, chain, brand);
  return inTurn(await connectPhones(parts, chain, 0, phones), size.products);
}
