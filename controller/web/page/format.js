// Numbers and times as the page writes them. Times are the plant's, whatever the browser's zone is.

export const NO_VALUE = "—";
const LENGTH_DECIMALS = 4;
const MOST_DECIMALS = 9;
let zone, calendar;

export function useTimeZone(timeZone) {
  if (timeZone === zone && calendar) return;
  zone = timeZone;
  // Swedish writes dates as ISO 8601 does.
  const style = { dateStyle: "short", timeStyle: "medium" };
  try {
    calendar = new Intl.DateTimeFormat("sv", { ...style, timeZone });
  } catch {
    calendar = new Intl.DateTimeFormat("sv", style);
  }
}

export const dateAndTime = (moment) => calendar.format(new Date(moment));
export const timeOfDay = (moment) => dateAndTime(moment).slice(11);

/** The time alone if it is today's. */
export function when(moment, now) {
  const [day, time] = dateAndTime(moment).split(" ");
  return dateAndTime(now).startsWith(day) ? time : `${day} ${time}`;
}

export function duration(ms) {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min`;
  if (seconds < 2 * 86400) return `${Math.floor(seconds / 3600)} h ${Math.floor(seconds / 60) % 60} min`;
  return `${Math.floor(seconds / 86400)} days`;
}

export const ago = (moment, now) => `${duration(now - Date.parse(moment))} ago`;
export const until = (moment, now) => `in ${duration(Date.parse(moment) - now + 999)}`;
export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** Rounds down, so that one bad part in 5000 does not read as 100 %. */
export const percent = (share) => (share == null ? NO_VALUE : `${(Math.floor(share * 1000 + 1e-9) / 10).toFixed(1)} %`);

export function fixed(value, decimals) {
  if (value == null) return NO_VALUE;
  const digits = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(digits) ? `−${digits}` : digits;
}

/** Enough decimals for all of `values`, which share a unit. */
export function decimalsFor(unit, values) {
  if (unit === "mm") return LENGTH_DECIMALS;
  const needed = (value) => (String(Number(value.toPrecision(6))).split(".")[1] ?? "").length;
  return Math.min(MOST_DECIMALS, Math.max(0, ...values.filter((value) => value != null).map(needed)));
}

export const isBeyond = (value, { min, max }) => value < (min ?? -Infinity) || value > (max ?? Infinity);

/** A measured value. One beyond a limit gets the digits that it takes to show it. */
export function measured({ value, unit, min, max }) {
  let decimals = decimalsFor(unit, [value, min, max]);
  const looksEqual = (limit) => limit != null && limit !== value && fixed(limit, decimals) === fixed(value, decimals);
  const beyond = value != null && isBeyond(value, { min, max });
  while (beyond && decimals < MOST_DECIMALS && [min, max].some(looksEqual)) decimals += 1;
  return fixed(value, decimals);
}
