import { MAX_COUNTED_NEWS } from './operations/today';

export const newsCount = (count: number): string =>
  count > MAX_COUNTED_NEWS ? `${MAX_COUNTED_NEWS}+` : String(count);
