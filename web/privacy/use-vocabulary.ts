import { useQuery } from "@apollo/client/react";
import { type TermKind, TermsDocument, type TermsQuery } from "../../generated/operations/web.ts";

type Term = TermsQuery["terms"][number];

export interface VocabularyLookup {
  termsOfKind(kind: TermKind): Term[];
  /** The shopper attributes that the retailer has defined, such as an age range. */
  attributes: Term[];
  /** The labels of some terms, separated by commas. Until the vocabulary has loaded, their ids. */
  labelsOf(ids: string | readonly string[]): string;
  refetch(): Promise<unknown>;
}

/** Loads the privacy vocabulary: data categories, purposes and roles. */
export function useVocabulary(): VocabularyLookup {
  const { data, refetch } = useQuery(TermsDocument);
  const terms = data?.terms ?? [];
  return {
    termsOfKind: (kind) => terms.filter((term) => term.kind === kind),
    attributes: terms.filter((term) => term.ranges.length > 0),
    labelsOf: (ids) =>
      [ids]
        .flat()
        .map((id) => terms.find((term) => term.id === id)?.label ?? id)
        .join(", "),
    refetch: () => refetch(),
  };
}
