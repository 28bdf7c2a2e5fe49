// Reads the code blocks of a Markdown page. The comment in examples.test.ts describes the format.

const MARKS_WITH_VALUE = ["file", "background", "by hand", "not run"];
const MARKS_WITHOUT_VALUE = ["eventually", "no demo", "starts the demo"];
const KIND_BY_LANGUAGE = { sh: "command", json: "result", text: "result", graphql: "operation", mermaid: "diagram" };

/** The page's blocks, with each result attached to its command. Throws on a block or a mark that it cannot place. */
export function readExamples(page, markdown) {
  const examples = [];
  for (const block of readBlocks(page, markdown)) {
    const kind = kindOf(block);
    if (kind !== "result") {
      examples.push({ ...block, kind, results: [] });
      continue;
    }
    const command = examples.at(-1);
    if (command?.kind !== "command" || command.marks.has("background") || command.section !== block.section) {
      throw new Error(`${block.place}: this is not the result of a command. Mark it with "file" or "not run".`);
    }
    command.results.push(block);
  }
  return examples;
}

/** The settings that a block marked "starts the demo" gives as flags. Every flag but `--demo` must have one value. */
export function demoSettings({ code, place }) {
  const [, flags] = /^npx aislewise serve --demo((?: --[a-z-]+ \S+)*)\n$/.exec(code) ?? [];
  if (flags === undefined) throw new Error(`${place}: expected "npx aislewise serve --demo --FLAG VALUE …".`);
  const camelCase = (name) => name.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
  return Object.fromEntries([...flags.matchAll(/ --(\S+) (\S+)/g)].map(([, name, value]) => [camelCase(name), value]));
}

function kindOf({ language, marks, place }) {
  if (marks.has("not run")) return "not run";
  if (marks.has("file")) return "file";
  if (marks.has("starts the demo")) return "demo";
  if (Object.hasOwn(KIND_BY_LANGUAGE, language)) return KIND_BY_LANGUAGE[language];
  throw new Error(`${place}: a "${language}" block cannot be run. Mark it with "file" or "not run".`);
}

function* readBlocks(page, markdown) {
  const lines = markdown.split("\n");
  let marks = new Map();
  let section = 0;
  for (let index = 0; index < lines.length; index++) {
    const place = `${page}:${index + 1}`;
    const line = lines[index].trim();
    const fence = /^(`{3,}|~{3,})(.*)$/.exec(line);
    if (fence) {
      const end = lines.findIndex((other, at) => at > index && other.trim() === fence[1]);
      if (end < 0) throw new Error(`${place}: this block is not closed.`);
      // A block in a list item is indented.
      const indent = lines[index].indexOf(fence[1]);
      const code = lines.slice(index + 1, end).map((text) => `${text.slice(indent)}\n`);
      yield { language: fence[2], code: code.join(""), marks, section, place };
      marks = new Map();
      index = end;
    } else if (line.startsWith("<!--")) {
      marks.set(...readMark(line, place));
    } else if (line !== "") {
      if (marks.size > 0) throw new Error(`${place}: a mark must be just above its block.`);
      if (line.startsWith("#")) section++;
    }
  }
}

function readMark(line, place) {
  const [, name, value] = /^<!-- ([a-z ]+?)(?:: (.+))? -->$/.exec(line) ?? [];
  if ((value ? MARKS_WITH_VALUE : MARKS_WITHOUT_VALUE).includes(name)) return [name, value];
  throw new Error(`${place}: unknown mark ${line}`);
}
