export const MINUTE_MS = 60_000;
export const DAY_MS = 86_400_000;

/** `YYYY-MM-DD` where the person is. */
export const localDay = (ms: number): string =>
  new Date(ms - new Date(ms).getTimezoneOffset() * MINUTE_MS).toISOString().slice(0, 10);

/** The last moment of a day `YYYY-MM-DD` where the person is. Null if it is no such day. */
export const endOfDay = (day: string): string | null => new Date(`${day}T23:59:59.999`).toJSON();

/** The first moment of a day `YYYY-MM-DD` where the person is. */
export const startOfDay = (day: string): string | null => new Date(`${day}T00:00`).toJSON();

/** For what is dated by its day alone: the first moment that is that day both in UTC and where the person is. */
export const instantOfDay = (day: string): string =>
  new Date(Math.max(Date.parse(day), Date.parse(`${day}T00:00`))).toISOString();
