import type { StopList } from "../platform/runtime/tasks.ts";
import { type Brand, signBrandContract, startAnswering } from "./brand.ts";
import { fill, type Size } from "./fill.ts";
import { type Installation, startInstallation } from "./installation.ts";
import { connectPhones, type Loop, roundRobinLoop } from "./phones.ts";

export const PHONES = 500;

export interface Shop {
  installation: Installation;
  brand: Brand;
  size: Size;
}

/** An installation with data of the given size. The server is restarted after the data is inserted. */
export async function prepareShop(parts: StopList, size: Size): Promise<Shop> {
  const empty = await startInstallation(parts);
  const brand = await signBrandContract(empty);
  await fill(empty, size);
  return { installation: await empty.restart(), brand, size };
}

/** Starts the brand's answers to scans, and connects the phones. */
export async function openShop(parts: StopList, { installation, brand, size }: Shop, phones = PHONES): Promise<Loop> {
  await startAnswering(parts, installation, brand);
  return roundRobinLoop(await connectPhones(parts, installation, 0, phones), size.products);
}
