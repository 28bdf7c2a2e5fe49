import { code128, drawingSVG, ean8, ean13, itf14, qrcode, upca } from "bwip-js/browser";

export type Symbology = "product" | "offer" | "link";

const BY_LENGTH: Record<number, typeof ean13> = { 8: ean8, 12: upca, 13: ean13, 14: itf14 };

/** Returns the barcode as an SVG data URL. */
export function drawBarcode(kind: Symbology, text: string): string {
  const encode = { product: BY_LENGTH[text.length] ?? code128, offer: code128, link: qrcode }[kind];
  const size =
    kind === "link" ? { padding: 8 } : { height: kind === "offer" ? 24 : 14, paddingwidth: 12, paddingheight: 4 };
  const svg = encode({ bcid: "", text, backgroundcolor: "ffffff", includetext: false, ...size }, drawingSVG());
  return `data:image/svg+xml,${encodeURIComponent(svg)}`;
}
