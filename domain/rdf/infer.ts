// A forward-chaining reasoner for a subset of RDFS and OWL, plus rules that the caller supplies.
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { Refusal } from "../../platform/errors/refusal.ts";
import { Graph, JoinBudget } from "./graph.ts";
import { isLiteral, PREFIXES, parsePatterns, substitute, type Triple, unify } from "./triples.ts";

export interface InferenceRule {
  given: Triple[];
  follows: Triple[];
}

export interface InferenceLimits {
  triples: number;
  steps: number;
}

/** Called for each new fact, with the facts from which it was first inferred. */
export type OnInferred = (fact: Triple, premises: Triple[]) => void;

/** After this many steps, inference yields to the event loop so that other requests can run. */
const STEPS_AT_A_TIME = 2000;
const SAME_AS = `${PREFIXES.owl}sameAs`;

export const inferenceRule = (premises: string, follows: string): InferenceRule => ({
  given: parsePatterns(premises),
  follows: parsePatterns(follows),
});

/** The RDFS and OWL rules. Each row has the premises, and then what follows from them. */
const BUILT_IN_RULES = [
  ["?p rdfs:domain ?c. ?s ?p ?o", "?s a ?c"],
  ["?p rdfs:range ?c. ?s ?p ?o", "?o a ?c"],
  ["?c a owl:Class", "?c a rdfs:Class"],
  ["?c a rdfs:Class", "?c rdfs:subClassOf rdfs:Resource"],
  ["?p a owl:ObjectProperty", "?p a rdf:Property"],
  ["?p a owl:DatatypeProperty", "?p a rdf:Property"],
  ["?c rdfs:subClassOf ?d. ?x a ?c", "?x a ?d"],
  ["?c rdfs:subClassOf ?d. ?d rdfs:subClassOf ?e", "?c rdfs:subClassOf ?e"],
  ["?c rdfs:subClassOf ?d. ?d rdfs:subClassOf ?c", "?c owl:equivalentClass ?d"],
  ["?c owl:equivalentClass ?d", "?c rdfs:subClassOf ?d. ?d rdfs:subClassOf ?c"],
  ["?p rdfs:subPropertyOf ?q. ?s ?p ?o", "?s ?q ?o"],
  ["?p rdfs:subPropertyOf ?q. ?q rdfs:subPropertyOf ?r", "?p rdfs:subPropertyOf ?r"],
  ["?p rdfs:subPropertyOf ?q. ?q rdfs:subPropertyOf ?p", "?p owl:equivalentProperty ?q"],
  ["?p owl:equivalentProperty ?q", "?p rdfs:subPropertyOf ?q. ?q rdfs:subPropertyOf ?p"],
  ["?p a owl:SymmetricProperty. ?s ?p ?o", "?o ?p ?s"],
  ["?p a owl:TransitiveProperty. ?x ?p ?y. ?y ?p ?z", "?x ?p ?z"],
  ["?p owl:inverseOf ?q", "?q owl:inverseOf ?p"],
  ["?p owl:inverseOf ?q. ?s ?p ?o", "?o ?q ?s"],
  ["?p owl:inverseOf ?q. ?p a owl:FunctionalProperty", "?q a owl:InverseFunctionalProperty"],
  ["?p owl:inverseOf ?q. ?p a owl:InverseFunctionalProperty", "?q a owl:FunctionalProperty"],
  ["?p a owl:FunctionalProperty. ?s ?p ?x. ?s ?p ?y", "?x owl:sameAs ?y"],
  ["?p a owl:InverseFunctionalProperty. ?x ?p ?o. ?y ?p ?o", "?x owl:sameAs ?y"],
  // Drafts of OWL used this name for `owl:sameAs`.
  ["?x owl:sameIndividualAs ?y", "?x owl:sameAs ?y"],
  ["?x owl:sameAs ?y", "?y owl:sameAs ?x"],
  ["?x owl:sameAs ?y. ?x ?p ?o", "?y ?p ?o"],
  ["?x owl:sameAs ?y. ?s ?x ?o", "?s ?y ?o"],
  ["?x owl:sameAs ?y. ?s ?p ?x", "?s ?p ?y"],
].map(([premises = "", follows = ""]) => inferenceRule(premises, follows));

function isWorthKeeping([subject, predicate, object]: Triple): boolean {
  const isName = !isLiteral(predicate) && !predicate.startsWith("_:");
  return isName && !isLiteral(subject) && !(predicate === SAME_AS && (subject === object || isLiteral(object)));
}

/**
 * Returns the given triples, followed by all that can be inferred from them. Each triple is joined once with the facts
 * known so far, so inference ends even if the rules are circular. The reasoner in the n3 library is not used, because
 * it cannot limit the work of a join.
 */
export async function infer(
  facts: Iterable<Triple>,
  domainRules: readonly InferenceRule[],
  limits: InferenceLimits,
  onInferred?: OnInferred,
): Promise<Triple[]> {
  const graph = new Graph(facts);
  const budget = new JoinBudget(limits.steps);
  const triggers = [...BUILT_IN_RULES, ...domainRules].flatMap((rule) =>
    rule.given.map((pattern, at) => ({ pattern, rest: rule.given.toSpliced(at, 1), follows: rule.follows })),
  );
  let lastYieldAt = 0;
  // Inferred facts are appended to `graph.triples`, so this loop visits them too.
  for (const triple of graph.triples) {
    budget.spend(10);
    for (const { pattern, rest, follows } of triggers) {
      const bindings = unify(pattern, triple);
      for (const solution of bindings ? graph.solveInTurns(rest, bindings, budget) : []) {
        const fill = (each: Triple): Triple => substitute(each, solution ?? {});
        for (const fact of solution ? follows.map(fill).filter(isWorthKeeping) : []) {
          if (onInferred && !graph.has(fact)) onInferred(fact, [triple, ...rest.map(fill)]);
          graph.add(fact);
        }
        if (graph.triples.length > limits.triples)
          throw new Refusal("LIMIT_EXCEEDED", `Over ${limits.triples} facts would follow from this.`);
        if (budget.spent - lastYieldAt < STEPS_AT_A_TIME) continue;
        lastYieldAt = budget.spent;
        await yieldToEventLoop();
      }
    }
  }
  return graph.triples;
}
