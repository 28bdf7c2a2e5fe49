type Rgb = number[];

const BLACK: Rgb = [0, 0, 0];
const WHITE: Rgb = [255, 255, 255];
/** The darkest background in the light theme that has text in the retailer's colour. */
const LIGHT_SURFACE: Rgb = [224, 224, 224];
/** The lightest such background in the dark theme. */
const DARK_SURFACE: Rgb = [56, 56, 60];
/** The contrast ratio that WCAG AA requires for body text. */
const MIN_CONTRAST = 4.5;

/**
 * The CSS custom properties that theme.css uses. Whatever colour the retailer picks, text in that colour and text on
 * that colour stay readable.
 */
export function paletteOf(hex: string): Record<string, string> {
  const color = [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));
  return {
    "--retailer": hex,
    "--on-retailer": css(contrast(color, WHITE) >= MIN_CONTRAST ? WHITE : BLACK),
    "--retailer-on-light": css(readableOn(LIGHT_SURFACE, color, BLACK)),
    "--retailer-on-dark": css(readableOn(DARK_SURFACE, color, WHITE)),
  };
}

/** Mixes `color` with `towards`, in small steps, until it has enough contrast with `surface`. */
function readableOn(surface: Rgb, color: Rgb, towards: Rgb): Rgb {
  if (contrast(color, surface) >= MIN_CONTRAST) return color;
  return readableOn(
    surface,
    color.map((channel, index) => channel + 0.08 * ((towards[index] ?? 0) - channel)),
    towards,
  );
}

function contrast(a: Rgb, b: Rgb): number {
  const x = luminance(a) + 0.05;
  const y = luminance(b) + 0.05;
  return Math.max(x / y, y / x);
}

/** Relative luminance, as WCAG defines it. */
function luminance(color: Rgb): number {
  const [red = 0, green = 0, blue = 0] = color.map((channel) =>
    channel <= 10 ? channel / 3294.6 : ((channel / 255 + 0.055) / 1.055) ** 2.4,
  );
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

function css(color: Rgb): string {
  return `rgb(${color.map(Math.round).join(" ")})`;
}
