import fc from "fast-check";
import { expect, test } from "vitest";
import { headStart, MAX_HEAD_START, planQueue } from "../../../subgraphs/store/shopping/advice/queue.ts";

const names = ["a", "b", "c", "d"];
const advisers = fc.uniqueArray(
  fc.record({
    id: fc.constantFrom(...names),
    departments: fc.subarray(["tv", "home"]),
    busyFor: fc.option(fc.nat(1e6), { freq: 2 }),
  }),
  { minLength: 1, selector: ({ id }) => id },
);
const queue = fc
  .array(fc.record({ categoryHandle: fc.constantFrom(null, "tv/oled", "home"), passedBy: fc.subarray(names) }))
  .map((requests) => requests.map((request, index) => ({ ...request, id: String(index) })));

test("every request gets a place or a free adviser of its own, who has not passed it by", () => {
  fc.assert(
    fc.property(queue, advisers, (requests, onDuty) => {
      const plan = planQueue(requests, onDuty, 300_000);
      const assigned = requests.filter(({ id }) => plan.get(id).adviserId);
      expect(new Set(assigned.map(({ id }) => plan.get(id).adviserId)).size).toBe(assigned.length);
      for (const { id, passedBy } of assigned) {
        expect(onDuty.find((adviser) => adviser.id === plan.get(id).adviserId).busyFor).toBeNull();
        expect(passedBy).not.toContain(plan.get(id).adviserId);
      }
      const places = requests.filter((request) => !assigned.includes(request)).map(({ id }) => plan.get(id).place);
      expect(places).toEqual(places.map((_, index) => index + 1));
    }),
  );
});

test("a head start grows with spending and has a bound, so nobody starves", () => {
  fc.assert(
    fc.property(fc.nat(1e12), fc.nat(1e12), fc.nat(1e9), (spent, more, typical) => {
      expect(headStart(spent, typical)).toBeLessThanOrEqual(headStart(spent + more, typical));
      expect(headStart(spent + more, typical)).toBeLessThanOrEqual(MAX_HEAD_START);
    }),
  );
});
