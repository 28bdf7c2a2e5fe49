import { prepareZXingModule, readBarcodes } from "zxing-wasm/reader";
import wasmUrl from "zxing-wasm/reader/zxing_reader.wasm?url";
import { readScan } from "../../domain/barcodes/scan.ts";

const FRAME_EVERY_MS = 120;
/** The prefixes that a scanner would send. EAN-8 and UPC-E both have eight digits, and are told apart by these. */
const SYMBOLOGY_PREFIXES: Record<string, string> = { EAN8: "]E4", UPCE: "]E0" };

// By default, the library would fetch its WebAssembly from a CDN.
prepareZXingModule({ overrides: { locateFile: () => wasmUrl } });

/**
 * Shows the back camera in `video`, and yields the app route for each code that it reads. The frames never leave the
 * phone.
 */
export async function* readCodes(video: HTMLVideoElement, signal: AbortSignal): AsyncGenerator<string> {
  const stream = await navigator.mediaDevices.getUserMedia({
    video: { facingMode: "environment", width: { ideal: 1280 } },
  });
  try {
    if (signal.aborted) return;
    video.srcObject = stream;
    await video.play();
    const canvas = document.createElement("canvas");
    const context = canvas.getContext("2d", { willReadFrequently: true });

    while (context && !signal.aborted) {
      canvas.width = video.videoWidth;
      canvas.height = video.videoHeight;
      context.drawImage(video, 0, 0);
      const frame = context.getImageData(0, 0, canvas.width, canvas.height);
      const codes = await readBarcodes(frame, {
        formats: [
          "EAN13",
          "EAN8",
          "UPCA",
          "UPCE",
          "ITF",
          "QRCode",
          "Code128",
          "DataMatrix",
          "DataBar",
          "DataBarExpanded",
        ],
        maxNumberOfSymbols: 1,
      });
      if (!signal.aborted) yield* codes.flatMap(({ text, format }) => routeFor(format, text) ?? []);
      await new Promise((resolve) => setTimeout(resolve, FRAME_EVERY_MS));
    }
  } finally {
    for (const track of stream.getTracks()) track.stop();
  }
}

/**
 * The app route for a scanned code, or null. Only the code is taken from an entrance sign's link, and no link is ever
 * fetched.
 */
function routeFor(format: string, text: string): string | null {
  const entrance = /\/shop\/enter\/(\w+)$/.exec(text)?.[1];
  if (entrance) return `/enter/${entrance}`;
  try {
    const symbology = SYMBOLOGY_PREFIXES[format] ?? "";
    return `/product/${readScan(symbology + text).readings[0].gtin}`;
  } catch {
    return null;
  }
}
