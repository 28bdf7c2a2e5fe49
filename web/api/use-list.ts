import type { OperationVariables, TypedDocumentNode } from "@apollo/client";
import { useQuery } from "@apollo/client/react";
import { useEffect, useEffectEvent } from "react";
import type { MorePagesFragment } from "../../generated/operations/web.ts";

type Page<Node> = { list: { nodes: Node[]; pageInfo: MorePagesFragment } };

export interface List<Node> {
  /** Undefined until the first page has loaded. */
  data: Node[] | undefined;
  error: unknown;
  refetch(): Promise<unknown>;
  /** Loads the next page. Undefined when there are no more pages. */
  loadMore: (() => Promise<unknown>) | undefined;
}

/** Queries a Relay connection whose field is aliased `list`. With `allPages`, it loads every page automatically. */
export function useList<Node, Variables extends OperationVariables>(
  query: TypedDocumentNode<Page<Node>, Variables>,
  variables: NoInfer<Variables>,
  { allPages = false, pollInterval }: { allPages?: boolean; pollInterval?: number } = {},
): List<Node> {
  const document = query as TypedDocumentNode<Page<Node>, OperationVariables>;
  const { data, error, refetch, fetchMore } = useQuery(document, {
    variables,
    pollInterval,
    fetchPolicy: "network-only",
  });
  const after = data?.list.pageInfo.hasNextPage ? data.list.pageInfo.endCursor : undefined;

  const loadMore = (): Promise<unknown> =>
    fetchMore({
      variables: { after },
      updateQuery: ({ list }, { fetchMoreResult: next }) => ({
        list: { ...next.list, nodes: [...list.nodes, ...next.list.nodes] },
      }),
    });
  const loadNextPage = useEffectEvent(() => void loadMore().catch(() => undefined));
  useEffect(() => {
    if (allPages && after) loadNextPage();
  }, [allPages, after]);

  return { data: data?.list.nodes, error, refetch: () => refetch(), loadMore: after ? loadMore : undefined };
}
