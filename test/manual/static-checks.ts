// What can be checked of an example without running it.

import { readFileSync } from "node:fs";
import { parse, validate } from "graphql";
import { commandsOf } from "../../scripts/surface.ts";
import { api } from "../support/client.ts";

const commands = new Map(commandsOf());
const { scripts } = JSON.parse(readFileSync("package.json", "utf8"));

export function mistakesIn({ language, code }) {
  try {
    if (language === "json") JSON.parse(code);
    if (language === "graphql") return schemaErrors(parse(code));
    if (language === "sh") return [...operationMistakes(code), ...commandMistakes(code), ...scriptMistakes(code)];
    return [];
  } catch (error) {
    return [error.message];
  }
}

const schemaErrors = (document) => validate(api, document).map(({ message }) => message);

/** Checks the operations that a script passes to `api` and `listen`. */
function operationMistakes(script) {
  return [...script.matchAll(/\b(?:api|listen \S+) (?:"[^"]*"|\S+)[\s\\]+'([^']*)'/g)].flatMap(([, text]) => {
    const document = parse(text);
    const silent = document.definitions
      .filter(({ operation }) => operation === "mutation")
      .flatMap(({ selectionSet }) => selectionSet.selections)
      .filter(({ selectionSet }) => !selectionSet?.selections.some(({ name }) => name?.value === "userErrors"));
    return [...schemaErrors(document), ...silent.map(({ name }) => `${name.value} must select userErrors.`)];
  });
}

function commandMistakes(script) {
  const text = script
    .replaceAll("\\\n", " ")
    .replace(/(^|\s)#.*/g, "")
    .replaceAll("npm start -- ", "aislewise serve ");
  // An argument is a quoted string or a plain word. A pipe, a redirection or the line's end closes the command.
  const calls = text.matchAll(/(?<=^|[\s(=]|\.bin\/)aislewise((?: +(?:"[^"]*"|'[^']*'|[^\s"'|&;<>()])+)+)/gm);
  return [...calls].flatMap(([, rest]) => {
    const words = rest
      .replace(/"[^"]*"|'[^']*'/g, "VALUE")
      .trim()
      .split(/ +/);
    let path = "aislewise";
    while (commands.has(`${path} ${words[0]}`)) path += ` ${words.shift()}`;
    const command = commands.get(path);
    if (command.commands.length > 0 && words[0]?.match(/^\w/)) return [`"${path} ${words[0]}" is not a command.`];

    const known = ["--help", ...command.options.map(({ long }) => long)];
    const flags = words.filter((word) => word.startsWith("--")).map((word) => word.split("=")[0]);
    return flags.filter((flag) => !known.includes(flag)).map((flag) => `"${path}" has no flag ${flag}.`);
  });
}

function scriptMistakes(script) {
  const names = [...script.matchAll(/\bnpm run (?:-s )?([\w:-]+)/g)].map(([, name]) => name);
  return names.filter((name) => !Object.hasOwn(scripts, name)).map((name) => `package.json has no script "${name}".`);
}
