import { useQuery } from "@apollo/client/react";
import { type TermKind, TermsDocument, type TermsQuery } from "../../generated/operations/web.ts";

export type Term = TermsQuery["terms"][number];

export interface VocabularyLookup {
  termsOfKind(kind: TermKind): Term[];
  /** The chain's attributes, such as an age range. */
  attributes: Term[];
  /** Some terms in words. Until the vocabulary has come, their ids. */
  labelsOf(ids: string | readonly string[]): string;
  refetch(): Promise<unknown>;
}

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
