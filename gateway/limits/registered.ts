import { readFile } from "node:fs/promises";
import { type DocumentNode, Kind, parse, print, separateOperations, visit } from "graphql";
import { OWN_OPERATIONS } from "../../generated/operations/own.ts";
import { messageOf, OperatorError } from "../../platform/errors/operator-error.ts";

/** Each operation, whatever its layout, the order of its fragments, and the `__typename`s that clients add. */
function formsOf(document: DocumentNode): string[] {
  const bare = visit(document, { Field: ({ name }) => (name.value === "__typename" ? null : undefined) });
  return Object.values(separateOperations(bare)).map(({ definitions }) => definitions.map(print).sort().join());
}

/** Without a file, every document is allowed. With one, its operations are, and those of Aislewise's own pages, commands and SDK. */
export async function registeredIn(file: string | undefined): Promise<(document: DocumentNode) => boolean> {
  if (!file) return () => true;
  const listed = await readFile(file, "utf8")
    .then((text) => (text.trim() ? formsOf(parse(text)) : []))
    .catch((error: unknown) =>
      Promise.reject(new OperatorError(`Cannot read the operations in ${file}: ${messageOf(error)}`)),
    );
  const known = new Set([...listed, ...OWN_OPERATIONS.flatMap((text) => formsOf(parse(text)))]);
  return (document) => {
    const forms = formsOf(document);
    // Two operations of one name would be told apart here, and not by whatever runs them.
    return (
      forms.length === document.definitions.filter(({ kind }) => kind === Kind.OPERATION_DEFINITION).length &&
      forms.every((form) => known.has(form))
    );
  };
}
