/** Returns the current time. Business code is given a clock, so that tests can control the time. */
export type Clock = () => Date;

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export function after(time: Date, milliseconds: number): Date {
  return new Date(time.getTime() + milliseconds);
}

/** Whole seconds since 1970, as JWT claims count time. */
export function epochSeconds(time: Date): number {
  return Math.floor(time.getTime() / SECOND);
}
