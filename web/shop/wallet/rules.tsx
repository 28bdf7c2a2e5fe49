import { type ReactNode, useState } from "react";
import {
  type Precision,
  WalletRuleAddDocument,
  type WalletRuleInput,
  WalletRuleRemoveDocument,
} from "../../../generated/operations/web.ts";
import { useAction } from "../../api/use-action.ts";
import { useVocabulary } from "../../privacy/use-vocabulary.ts";
import { ActionButton } from "../../ui/action-button.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Field, Form, type FormValues, type Option, SelectField } from "../../ui/form.tsx";
import { RemovableList } from "../../ui/removable-list.tsx";
import { FACTS, PRECISIONS, ruleInWords } from "../../wallet/sentences.ts";
import { browserTimeZone, type LoadedWallet } from "../../wallet/use-wallet.ts";
import { type Asker, useNamedAskers } from "./askers.ts";

const COLLEAGUES = { check: ":me :colleague ?asker", label: "if they are my colleague" };

const GROUPS: (Asker & { condition?: typeof COLLEAGUES })[] = [
  { label: "All brands", purpose: "OFFERS", audience: {} },
  { label: "Staff who help me", purpose: "ADVICE", audience: {} },
  { label: "My colleagues", purpose: "ENQUIRY", audience: {}, condition: COLLEAGUES },
  { label: "Anyone with my code", purpose: "ENQUIRY", audience: {} },
];

const workingHours = (): WalletRuleInput["during"] => ({
  weekdays: [1, 2, 3, 4, 5],
  from: "08:00",
  until: "17:00",
  timeZone: browserTimeZone(),
});

const WHEN: Record<string, () => Partial<WalletRuleInput>> = {
  "At any time": () => ({}),
  "In working hours": () => ({ during: workingHours() }),
  "At weekends": () => ({ during: { weekdays: [6, 7], from: "00:00", until: "00:00", timeZone: browserTimeZone() } }),
  "While I am in a store": () => ({
    check: ":me :location ?here. ?here :within ?town. ?town a :Town",
    label: "while I am in a store",
  }),
  "Except in a meeting": () => ({ unless: ':me :activity "meeting"', label: "except in a meeting" }),
};

const PRESETS: Record<string, () => WalletRuleInput> = {
  "Brands may know my district": () => ({
    granted: true,
    purpose: "OFFERS",
    target: ":me :postcode ?value",
    precision: "DISTRICT",
  }),
  "Brands may know my age range": () => ({
    granted: true,
    purpose: "OFFERS",
    target: ":me :birthDate ?value",
    precision: "AGE_RANGE",
  }),
  "Colleagues may see my building at work": () => ({
    granted: true,
    purpose: "ENQUIRY",
    target: ":me :location ?value",
    precision: "BUILDING",
    during: workingHours(),
    ...COLLEAGUES,
  }),
  "Staff may book appointments": () => ({
    granted: true,
    purpose: "ENQUIRY",
    writes: true,
    target: ":me :appointment ?value",
    check: "?asker a :Staff",
    label: "if they work for the store",
  }),
};

/** For each fact, the less exact answers that a shopper can choose to give. */
const COARSER_PRECISIONS: Record<string, Precision[]> = {
  ":location": ["BUILDING", "TOWN"],
  ":weather": ["TOWN"],
  ":postcode": ["DISTRICT"],
  ":birthDate": ["AGE_RANGE"],
};

export function Rules(wallet: LoadedWallet): ReactNode {
  const { myWallet, reload: changed } = wallet;
  const add = useAction(WalletRuleAddDocument);
  const remove = useAction(WalletRuleRemoveDocument);
  const { labelsOf } = useVocabulary();
  return (
    <section className="card stack">
      <h2>Your rules</h2>
      <RemovableList
        items={myWallet.rules.map((rule) => ({ id: rule.id, label: ruleInWords(rule, labelsOf) }))}
        emptyText="You have no rules yet."
        remove={(ruleId) => remove({ input: { ruleId } }).then(changed)}
      />
      <Dialog title="Add a rule" variant="primary">
        {(close) => {
          const save = (input: WalletRuleInput): Promise<void> => add({ input }).then(changed).then(close);
          return (
            <>
              <RuleForm wallet={wallet} save={save} />
              <h3>Or choose a ready-made rule</h3>
              {Object.entries(PRESETS).map(([label, rule]) => (
                <ActionButton key={label} variant="small" run={() => save(rule())}>
                  {label}
                </ActionButton>
              ))}
            </>
          );
        }}
      </Dialog>
    </section>
  );
}

function RuleForm({ wallet, save }: { wallet: LoadedWallet; save(rule: WalletRuleInput): Promise<void> }): ReactNode {
  const askers: typeof GROUPS = [...GROUPS, ...useNamedAskers(wallet)];
  const [fact, setFact] = useState(":location");
  const [answer, setAnswer] = useState("EXACT");
  const answers: Option[] = [
    ["EXACT", "The exact answer"],
    ...(COARSER_PRECISIONS[fact] ?? []).map(
      (precision): Option => [precision, PRECISIONS[precision].replace("o", "O")],
    ),
    ["SUBSTITUTE", "A substitute value"],
    ["NOTHING", "Nothing, whatever other rules say"],
  ];

  function readRule(values: FormValues): WalletRuleInput {
    const { purpose = "", audience, condition } = askers[Number(values.text("who"))] ?? {};
    const when = WHEN[values.text("when")]?.() ?? {};
    return {
      ...when,
      purpose,
      audience,
      granted: answer !== "NOTHING",
      target: `:me ${fact} ?value`,
      check: [condition?.check, when.check].filter(Boolean).join(". "),
      label: [condition?.label, when.label].filter(Boolean).join(", "),
      precision: answer in PRECISIONS ? (answer as Precision) : null,
      substitute: values.optional("substitute"),
    };
  }

  return (
    <Form submit="Add" onSubmit={(values) => save(readRule(values))}>
      <SelectField
        name="who"
        label="Who is asking"
        options={askers.map(({ label }, index) => [String(index), label])}
      />
      <SelectField
        name="fact"
        label="Information"
        options={Object.entries(FACTS)}
        value={fact}
        onChange={({ target }) => {
          setFact(target.value);
          setAnswer("EXACT");
        }}
      />
      <SelectField
        name="answer"
        label="What to share"
        options={answers}
        value={answer}
        onChange={({ target }) => setAnswer(target.value)}
      />
      {answer === "SUBSTITUTE" && (
        <Field
          name="substitute"
          label="Substitute value"
          hint="A name, address or number is varied for each scan, so that it cannot be used to track you. For e-mail, use a disposable domain."
          required
        />
      )}
      <SelectField name="when" label="When" options={Object.keys(WHEN).map((label) => [label, label])} />
    </Form>
  );
}
