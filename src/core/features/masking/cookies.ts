/** The values in a list of cookies that could sign someone in. Settings such as `theme=dark` stay. */
import type { Credential } from './credential';
import { isMixed, isRandom, isRemark, isStandIn, isWordy } from './values';

/** A header, as it is sent, quoted or assigned, or curl's flag. */
const LIST =
  /cookies?(?:\\?["']|[*_\]]){0,3} {0,3}[:=][*_]{0,2} {0,3}(?:\\?["'`])?|(?:\bcurl\b(?:[^\n]|(?<=\\\r?)\n){0,2000}?\s-b ?|--cookie[ =])\$?["']?/gi;
/** A mask is one value, so that the cookies behind it are read too. */
const PAIR = /([\w.$%~|-]{1,100})=("?)(\[masked [\w ]{1,40}\]|[^\s;,"'`\\]{0,4096})\2(?:; {0,3})?/dy;
const ATTRIBUTE = /^(path|domain|expires|max-age|samesite|priority)$/i;
const SIGNS_IN = /sess|sid$|auth|token|login|remember|jwt|[cx]srf|secret/i;

function isSecret(name: string, value: string): boolean {
  if (ATTRIBUTE.test(name) || isStandIn(value) || isRemark(value)) return false;
  if (SIGNS_IN.test(name)) return value.length >= 6;
  return isRandom(value) || (value.length >= 8 && isMixed(value) && !isWordy(value));
}

export function findCookies(text: string): Credential[] {
  const found: Credential[] = [];
  LIST.lastIndex = 0;
  while (LIST.exec(text)) {
    PAIR.lastIndex = LIST.lastIndex;
    for (let pair; (pair = PAIR.exec(text)); LIST.lastIndex = PAIR.lastIndex) {
      const [, name = '', , written = ''] = pair;
      const [start = 0] = pair.indices?.[3] ?? [];
      const value = written.replace(/[.)]{1,3}$/, '');
      if (isSecret(name, value)) found.push({ kind: 'cookie', start, end: start + value.length });
    }
  }
  return found;
}
