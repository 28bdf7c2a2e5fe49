/** The identification schema: the properties of a person that systems can exchange, and the format of each. */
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

/** A person's values as they were given. They may be malformed. */
export type Person = Partial<Record<Property, string | null>>;

/** One property's part in the decision on a pair of records. */
export interface Evidence {
  property: Property;
  outcome: string;
  /** In the paper method, an importance factor. In the probabilistic method, bits: each bit doubles the odds. */
  weight: number;
}

export interface Verdict {
  probability: number;
  /** `match` is safe to link. `review` is probably one person, but someone must check. Null is no link. */
  decision: "match" | "review" | null;
}

/** A verdict on two records, which are given by their indexes in their lists. */
export interface Pair extends Verdict {
  left: number;
  right: number;
}
