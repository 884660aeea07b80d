import { MAX_JSON_VALUES } from './limits';

export const TOO_MANY_VALUES = `is over the limit of ${MAX_JSON_VALUES.toLocaleString('en')} JSON values`;

/** Ask before parsing: a few megabytes of `{}` would fill the heap. */
export function hasTooManyValues(json: string): boolean {
  if (json.length <= MAX_JSON_VALUES) return false;
  let values = 0;
  let isInString = false;
  for (let at = 0; at < json.length; at++) {
    const character = json[at];
    if (character === '\\') at++;
    else if (character === '"') isInString = !isInString;
    else if (
      !isInString &&
      (character === ',' || character === '[' || character === '{') &&
      ++values > MAX_JSON_VALUES
    )
      return true;
  }
  return false;
}
