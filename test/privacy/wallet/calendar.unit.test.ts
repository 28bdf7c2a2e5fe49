import { expect, test } from "vitest";
import { eventsAt } from "../../../subgraphs/privacy/wallet/resources/calendar.ts";
import { calendarOf } from "../../support/wallet.ts";

const weekly = [
  "DTSTART;TZID=Europe/Berlin:20200106T090000",
  "DTEND;TZID=Europe/Berlin:20200106T100000",
  "RRULE:FREQ=WEEKLY;BYDAY=MO",
];

test.each([
  ["a weekly event keeps its local hour in winter", [weekly], "2026-01-05T08:30Z", 1],
  ["and in summer", [weekly], "2026-07-06T07:00Z", 1],
  ["it is over at its end", [weekly], "2026-07-06T08:00Z", 0],
  ["an excluded day is free", [[...weekly, "EXDATE;TZID=Europe/Berlin:20260706T090000"]], "2026-07-06T07:30Z", 0],
  [
    "a moved one is not at its old time",
    [weekly, ["RECURRENCE-ID:20260706T070000Z", "DTSTART:20260707T070000Z", "DURATION:PT1H"]],
    "2026-07-06T07:30Z",
    0,
  ],
  [
    "but at its new one",
    [weekly, ["RECURRENCE-ID:20260706T070000Z", "DTSTART:20260707T070000Z", "DURATION:PT1H"]],
    "2026-07-07T07:30Z",
    1,
  ],
  [
    "a series includes its last day",
    [[...weekly.slice(0, 2), "RRULE:FREQ=DAILY;UNTIL=20200108"]],
    "2020-01-08T08:30Z",
    1,
  ],
  ["and no later one", [[...weekly.slice(0, 2), "RRULE:FREQ=DAILY;COUNT=3"]], "2020-01-09T08:30Z", 0],
  [
    "Outlook's name for a zone is known",
    [['DTSTART;TZID="Pacific Standard Time":20260706T090000', "DURATION:PT1H"]],
    "2026-07-06T16:30Z",
    1,
  ],
  ["a time without a zone is the owner's", [["DTSTART:20260706T090000", "DURATION:PT1H"]], "2026-07-06T00:30Z", 1],
  ["a cancelled event is none", [[...weekly, "STATUS:CANCELLED"]], "2026-01-05T08:30Z", 0],
  ["a birthday is no meeting", [["DTSTART;VALUE=DATE:19900706", "RRULE:FREQ=YEARLY"]], "2026-07-06T03:00Z", 0],
])("%s", async (_, events, at, meetings) => {
  const current = await eventsAt(calendarOf(...events), new Date(at), "Asia/Tokyo");
  expect(current.filter(({ activities }) => activities.includes("meeting"))).toHaveLength(meetings);
});

test("a zone that is not known is never guessed", async () => {
  await expect(eventsAt(calendarOf(["DTSTART;TZID=Mars:20260706T090000"]), new Date(), "UTC")).rejects.toThrow(
    '"Mars"',
  );
});
