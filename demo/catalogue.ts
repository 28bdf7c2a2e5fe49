import { checkDigit } from "../domain/barcodes/gtin.ts";

export interface DemoProduct {
  barcode: string;
  name: string;
  brand: string;
  category: string;
  cents: number;
  description: string;
  specs: Record<string, string>;
}

const TELEVISIONS = "Electronics > Televisions";
const PRINTERS = "Electronics > Printers";
const AUDIO = "Electronics > Audio";
const ACCESSORIES = "Electronics > Accessories";
const GAMING = "Electronics > Gaming";
const KITCHEN = "Home > Kitchen";
const COFFEE = "Groceries > Coffee and tea";

/** GS1 reserves the prefix 952 for demonstrations, so none of these barcodes belongs to a real product. */
function product(
  item: number,
  brand: string,
  name: string,
  category: string,
  cents: number,
  description: string,
  specs: Record<string, string>,
): DemoProduct {
  const body = `9520000${String(item).padStart(5, "0")}`;
  return { barcode: body + checkDigit(body), name: `${brand} ${name}`, brand, category, cents, description, specs };
}

function television(
  item: number,
  brand: string,
  line: string,
  inches: number,
  panel: string,
  hertz: number,
  cents: number,
): DemoProduct {
  const description = `A ${inches}-inch 4K ${panel} television${hertz > 60 ? " that keeps sport and games smooth" : " for everyday viewing"}.`;
  return product(item, brand, `${line} ${inches}″ 4K TV`, TELEVISIONS, cents, description, {
    "Screen size": `${inches} in`,
    Panel: panel,
    Resolution: "3840 × 2160, progressive scan",
    "Refresh rate": `${hertz} Hz`,
    "HDMI inputs": hertz > 60 ? "4" : "3",
  });
}

/** The demo's invented products. */
export const PRODUCTS = {
  tv: television(101, "Lumora", "Vista", 55, "OLED", 120, 89_900),
  plainTv: television(102, "Lumora", "Home", 40, "LCD", 60, 32_900),
  largeTv: television(103, "Lumora", "Vista", 65, "OLED", 120, 139_900),
  cinemaTv: television(104, "Lumora", "Cinema", 77, "OLED", 144, 249_900),
  printer: product(
    111,
    "Lumora",
    "InkWell 300 Printer",
    PRINTERS,
    14_900,
    "A colour printer and scanner with refillable tanks.",
    { Speed: "15 pages a minute", "Two-sided": "Automatic", Connection: "Wi-Fi, USB" },
  ),
  laserPrinter: product(
    112,
    "Lumora",
    "LaserLine 520 Printer",
    PRINTERS,
    27_900,
    "A black-and-white laser printer for a busy desk.",
    { Speed: "34 pages a minute", "Two-sided": "Automatic", Connection: "Wi-Fi, Ethernet" },
  ),
  ink: product(113, "Lumora", "InkWell Refill Set", ACCESSORIES, 3_900, "Four bottles of ink for InkWell printers.", {
    Colours: "Black, cyan, magenta, yellow",
    Yield: "6,000 pages",
  }),
  soundbar: product(121, "Lumora", "Stage Soundbar", AUDIO, 24_900, "A soundbar with a wireless subwoofer.", {
    Channels: "3.1",
    Power: "320 W",
    Connection: "HDMI eARC, Bluetooth",
  }),
  headphones: product(122, "Lumora", "Hush Headphones", AUDIO, 17_900, "Over-ear headphones that cancel noise.", {
    Battery: "40 hours",
    Weight: "245 g",
  }),
  rivalTv: television(201, "Veltrix", "Prism", 55, "QLED", 120, 74_900),
  smallRivalTv: television(202, "Veltrix", "Prism", 43, "QLED", 60, 42_900),
  largeRivalTv: television(203, "Veltrix", "Apex", 75, "Mini-LED", 144, 179_900),
  console: product(211, "Veltrix", "Arcade One Console", GAMING, 44_900, "A games console that plays in 4K.", {
    Storage: "1 TB",
    Output: "4K at 120 Hz",
  }),
  controller: product(212, "Veltrix", "Arcade Controller", GAMING, 5_900, "A second wireless controller.", {
    Battery: "30 hours",
    Connection: "Bluetooth, USB-C",
  }),
  speaker: product(221, "Veltrix", "Pebble Speaker", AUDIO, 6_900, "A pocket speaker that survives a downpour.", {
    Battery: "14 hours",
    "Water resistance": "IP67",
  }),
  earbuds: product(222, "Veltrix", "Air Earbuds", AUDIO, 9_900, "Wireless earbuds with a charging case.", {
    Battery: "8 hours, 32 with the case",
    Weight: "4.6 g each",
  }),
  wallMount: product(
    301,
    "Holdfast",
    "Tilting Wall Mount",
    ACCESSORIES,
    4_900,
    "Holds a television of 37 to 80 inches.",
    { Load: "60 kg", Tilt: "15°" },
  ),
  hdmiCable: product(302, "Holdfast", "HDMI Cable, 2 m", ACCESSORIES, 1_499, "Carries 4K at 120 Hz.", {
    Length: "2 m",
    Bandwidth: "48 Gbit/s",
  }),
  surgeProtector: product(303, "Holdfast", "Surge Protector", ACCESSORIES, 2_499, "Eight sockets and two USB ports.", {
    Rating: "2,700 J",
    Cord: "1.8 m",
  }),
  paper: product(
    304,
    "Holdfast",
    "Printer Paper, 500 sheets",
    ACCESSORIES,
    799,
    "Bright white paper for any printer.",
    { Size: "Letter", Weight: "75 g/m²" },
  ),
  batteries: product(
    305,
    "Holdfast",
    "AA Batteries, 12 pack",
    ACCESSORIES,
    899,
    "Alkaline batteries that keep for ten years.",
    { Voltage: "1.5 V" },
  ),
  espressoMachine: product(
    401,
    "Brewhaven",
    "Espresso Machine",
    KITCHEN,
    39_900,
    "Pulls a shot and steams milk at once.",
    { Pressure: "15 bar", Tank: "2 L" },
  ),
  grinder: product(402, "Brewhaven", "Burr Grinder", KITCHEN, 8_900, "Forty settings, from espresso to press.", {
    Burrs: "Conical steel",
    Hopper: "250 g",
  }),
  kettle: product(403, "Brewhaven", "Gooseneck Kettle", KITCHEN, 6_500, "Heats to the degree, and holds it.", {
    Capacity: "0.9 L",
    Power: "1,200 W",
  }),
  dripBrewer: product(404, "Brewhaven", "Drip Brewer", KITCHEN, 12_900, "Ten cups in six minutes.", {
    Capacity: "1.25 L",
    Carafe: "Steel, insulated",
  }),
  beans: product(
    411,
    "Brewhaven",
    "House Blend Beans, 500 g",
    COFFEE,
    1_450,
    "A medium roast, with cocoa and cherry.",
    { Roast: "Medium", Origin: "Colombia, Ethiopia" },
  ),
  darkBeans: product(412, "Brewhaven", "Dark Roast Beans, 500 g", COFFEE, 1_450, "A dark roast for espresso.", {
    Roast: "Dark",
    Origin: "Brazil",
  }),
  tea: product(413, "Brewhaven", "Jasmine Green Tea, 100 g", COFFEE, 875, "Loose leaves scented with jasmine.", {
    Steep: "3 minutes at 80 °C",
  }),
  toaster: product(501, "Holdfast", "Four-Slice Toaster", KITCHEN, 5_500, "Wide slots, with two separate timers.", {
    Slots: "4",
    Power: "1,800 W",
  }),
  blender: product(502, "Holdfast", "Jug Blender", KITCHEN, 7_900, "Crushes ice without complaint.", {
    Capacity: "1.5 L",
    Power: "1,000 W",
  }),
} satisfies Record<string, DemoProduct>;

export type ProductKey = keyof typeof PRODUCTS;

/** The barcodes that simulated shoppers scan. Earlier ones are scanned more often. */
export const SIMULATED_SHELF = (
  ["tv", "kettle", "headphones", "beans", "soundbar", "espressoMachine", "rivalTv", "grinder"] as const
).map((key) => PRODUCTS[key].barcode);
