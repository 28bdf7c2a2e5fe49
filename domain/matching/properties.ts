/** The identification schema: what systems may hold of a person, and in which form they exchange it. */
export const PROPERTIES = {
  firstName: { label: "First name", description: "The person's given name.", format: "Text" },
  lastName: { label: "Last name", description: "The person's family name.", format: "Text" },
  birthDate: {
    label: "Birth date",
    description: "The day on which the person was born.",
    format: "ISO 8601, such as 1974-01-30",
  },
  birthCity: { label: "Birth city", description: "The town in which the person was born.", format: "Text" },
  email: {
    label: "E-mail address",
    description: "An address at which the person gets mail.",
    format: "RFC 5322 addr-spec",
  },
  username: { label: "User name", description: "The name that the person chose to sign in with.", format: "Text" },
  phone: {
    label: "Phone number",
    description: "A number at which the person can be called.",
    format: "E.164, such as +442079460456",
  },
  street: { label: "Street", description: "The house number and street of the person's home.", format: "Text" },
  postcode: { label: "Postcode", description: "The postcode of that home.", format: "Text" },
  city: { label: "City", description: "The town of that home.", format: "Text" },
} as const;

export type Property = keyof typeof PROPERTIES;

export const PROPERTY_NAMES = Object.keys(PROPERTIES) as Property[];

/** The values as they were given, well formed or not. */
export type Person = Partial<Record<Property, string | null>>;

/** Why two records were or were not taken for one person. */
export interface Evidence {
  property: Property;
  outcome: string;
  /** In the paper's method an importance factor, and otherwise bits: each doubles the odds. */
  weight: number;
}

export interface Verdict {
  probability: number;
  /** A `match` is safe to link. A `review` is more likely than not. */
  decision: "match" | "review" | null;
}

export interface Pair extends Verdict {
  left: number;
  right: number;
}
