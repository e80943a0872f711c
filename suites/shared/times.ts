import type { ViolationDetails } from "../../src/harness/base/outcomes.js";

const MINUTE = 60_000;
const UNITS = [
  ["days", 24 * 60 * MINUTE],
  ["hours", 60 * MINUTE],
  ["minutes", MINUTE],
  ["seconds", 1000],
] as const;
const OTHER_UNITS = { seconds: 1000, microseconds: 1e-3, nanoseconds: 1e-6 };
const FURTHEST_ZONE = 14 * 60 * MINUTE;

function span(milliseconds: number): string {
  const [unit, size] = UNITS.find(([, each]) => Math.abs(milliseconds) >= 2 * each) ?? UNITS[3];
  return `${Number((Math.abs(milliseconds) / size).toFixed(1))} ${unit}`;
}

const offset = (milliseconds: number): string => `${span(milliseconds)} ${milliseconds > 0 ? "ahead of" : "behind"}`;

/** What to say of a time that should be the present, or at most `ahead` later, in milliseconds since 1970. */
export function aboutTime(time: number, { now = Date.now(), ahead = 0 } = {}): ViolationDetails {
  const expected = ahead ? `from ${now} to ${span(ahead)} later` : `about ${now}`;
  if (!Number.isFinite(time)) return { expected, seen: "no number" };
  const isNear = (difference: number) => difference > -2 * MINUTE && difference < ahead + 2 * MINUTE;
  const [unit] = Object.entries(OTHER_UNITS).find(([, size]) => isNear(time * size - now)) ?? [];
  if (unit) return { expected, seen: String(time), diagnosis: `That is the right time in ${unit}: give milliseconds.` };
  // With so much room ahead, too many times would fit a zone of quarter hours.
  const step = (ahead ? 60 : 15) * MINUTE;
  const zone = Math.round((time - now) / step) * step;
  const isZone = zone !== 0 && Math.abs(zone) <= FURTHEST_ZONE && isNear(time - now - zone);
  return {
    expected,
    seen: `${time}, which is ${offset(time - now)} the suite's clock`,
    diagnosis: isZone
      ? `It is ${offset(zone)} UTC, as a time zone is: local time is taken for UTC, or the clock is set so.`
      : undefined,
  };
}
