import { readFile } from "node:fs/promises";
import { type DocumentNode, Kind, parse, print, separateOperations, visit } from "graphql";
import { OWN_OPERATIONS } from "../../generated/operations/own.ts";
import { messageOf, OperatorError } from "../../platform/errors/operator-error.ts";

/**
 * A normalised text for each operation. It ignores layout, the order of fragments, and `__typename`, which clients add.
 */
function normalizedOperations(document: DocumentNode): string[] {
  const withoutTypename = visit(document, { Field: ({ name }) => (name.value === "__typename" ? null : undefined) });
  return Object.values(separateOperations(withoutTypename)).map(({ definitions }) =>
    definitions.map(print).sort().join(),
  );
}

/**
 * Returns the check for whether a document may run. Without a file, every document may. With a file, only its
 * operations may, and those of Aislewise's own pages, commands and SDK.
 */
export async function loadOperationAllowList(file: string | undefined): Promise<(document: DocumentNode) => boolean> {
  if (!file) return () => true;
  const listed = await readFile(file, "utf8")
    .then((text) => (text.trim() ? normalizedOperations(parse(text)) : []))
    .catch((error: unknown) =>
      Promise.reject(new OperatorError(`Cannot read the operations in ${file}: ${messageOf(error)}`)),
    );
  const allowed = new Set([...listed, ...OWN_OPERATIONS.flatMap((text) => normalizedOperations(parse(text)))]);
  return (document) => {
    const operations = normalizedOperations(document);
    // `separateOperations` keeps only one of two operations with the same name, so the other would go unchecked.
    return (
      operations.length === document.definitions.filter(({ kind }) => kind === Kind.OPERATION_DEFINITION).length &&
      operations.every((operation) => allowed.has(operation))
    );
  };
}
