import * as op from "../../generated/operations/tools.ts";
import type { DemoClient } from "../demo-server.ts";

/** Adds facts about cafés and diets, which the concierge wallet agent uses. */
export async function seedPlaces(admin: DemoClient, storeId: string): Promise<void> {
  const within = `:within <urn:aislewise:store:${storeId}>, <urn:aislewise:town:San%20Francisco>`;
  await admin.mutate(op.WalletKnowledgeAdd, {
    label: "Two cafés in San Francisco",
    facts: `
      :roof a :Cafe; rdfs:label "The Roof Garden"; ${within}; :outdoors true; :serves "coffee", "tea"; :suits "vegan", "vegetarian".
      :corner a :Cafe; rdfs:label "The Corner Counter"; ${within}; :serves "tea"; :suits "vegetarian"`,
  });
  await admin.mutate(op.WalletKnowledgeAdd, {
    label: "What diets avoid",
    facts: `:vegan rdfs:label "vegan"; :avoids "meat", "milk", "cheese". :decaf rdfs:label "caffeine-free"; :avoids "beans", "tea"`,
  });
}
