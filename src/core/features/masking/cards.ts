/** Payment cards: the number, its security code and a PIN. */
import { byPattern, type Credential } from './credential';

/** Whole or in its usual groups, and no part of a longer number, an id, a URL or an IBAN. */
const NUMBER =
  /(?<![\w/+#-]|\d[.,](?=\d{13})(?<=(?<!\d)\d{1,3}\.)|[A-Z\d]{2}\d\d )(?:\d{13,19}|\d{4}([ \u00A0.-])(?:\d{4}\1\d{4}\1\d{4}(?<more>\1\d{3}(?![\d/]))?|\d{6}\1\d{4,5}))(?!\w|[.-]\d)/g;
/** Visa, Mastercard and Mir, American Express, Diners Club, JCB, Discover and UnionPay. */
const ISSUED =
  /^(4\d{15}|(5[1-5]\d\d|2[2-7]\d\d)\d{12}|3[47]\d{13}|3(0[0-5]|[689]\d)\d{11}|35[2-8]\d{13}|6(011|4[4-9]\d|5\d\d|2\d\d)\d{12})$/;
const CARD_WORD =
  /card|visa|amex|maestro|discover|diners|jcb|unionpay|karte|carte|tarjeta|cartão|卡|カード|\b(cc|pan|cv[vc]2?)\b/i;
const OTHER_LABEL =
  /(id|order|invoice|tracking|serial|imei|iccid|isbn|ean|barcode|ticket|ref|reference|build|run|seed|trace|timestamp|account)s?(?:[ _-]?(?:no|nr|number))?\W{0,5}(?:is )?$/i;
const NEAR = 120;

const BETWEEN = String.raw`["'*_\x60]{0,3}(?: (?:number|code))?(?: (?:is|was))?[ \t:=#|*"'\x60]{0,8}`;
const DIGITS_END = String.raw`(?![\w/-]|[.,]\d)`;
const after = (kind: string, name: string, digits: string, flags = 'gi'): ((text: string) => Credential[]) =>
  byPattern(kind, new RegExp(`((?<![A-Za-z])(?:${name})${BETWEEN})\\d{${digits}}${DIGITS_END}`, flags));

const ANYWHERE = [
  after('security code', 'cv[vc]2?(?!\\d{3}\\b)|cv[vc]|security[ _]code', '3,4'),
  // In lower case it is also a verb and a part of a chip, and in India a PIN code is a postcode.
  after('PIN', 'PIN(?! [Cc]ode\\W{1,4}\\d{6}\\b)|[Pp]in(?=["\'*]{0,2} ?[:=]| is )', '4,8', 'g'),
];
const BESIDE_A_CARD = [
  after('security code', 'csc|cid|cvn|code|sec', '3,4'),
  after('PIN', 'pin', '4,8'),
  byPattern(
    'security code',
    new RegExp(
      String.raw`(\b\d\d?/(?:20)?\d\d[ ,;|]{1,4})\d{3,4}(?=$|[\n.,;|)]| (?![a-z]{3})| pin)${DIGITS_END}`,
      'g',
    ),
  ),
];

function passesLuhn(digits: string): boolean {
  let sum = 0;
  for (let at = 0; at < digits.length; at++) {
    const value = Number(digits[digits.length - 1 - at]) * (1 + (at % 2));
    sum += value > 9 ? value - 9 : value;
  }
  return sum % 10 === 0;
}

/** One number in ten passes the check, so it must also be one that is issued, or be called a card. */
function isCard(text: string, start: number, end: number): boolean {
  const digits = text.slice(start, end).replace(/\D/g, '');
  if (!passesLuhn(digits) || /^(\d)\1+$/.test(digits)) return false;
  const before = text.slice(Math.max(0, start - 40), start);
  if (OTHER_LABEL.test(before.replace(/paid|valid|prepaid/gi, ''))) return false;
  return ISSUED.test(digits) || CARD_WORD.test(before) || /\bcv[vc]/i.test(text.slice(end, end + 40));
}

export function findCards(text: string): Credential[] {
  if (!/\d{3}/.test(text)) return [];
  const found = ANYWHERE.flatMap((find) => find(text));
  for (const { index: start, 0: written, groups } of text.matchAll(NUMBER)) {
    // Three more digits are the end of a long number, or the code after a usual one.
    const whole = start + written.length;
    const end = [whole - (groups?.more?.length ?? 0), whole].find((each) => isCard(text, start, each));
    if (end === undefined) continue;
    found.push({ kind: 'card number', start, end });
    if (end < whole) found.push({ kind: 'security code', start: end + 1, end: whole });
    for (const code of BESIDE_A_CARD.flatMap((find) => find(text.slice(end, end + NEAR + 10))))
      if (code.end <= NEAR) found.push({ ...code, start: end + code.start, end: end + code.end });
  }
  return found;
}
