/** A value is a secret if its name says so and it does not read as something else. The surer the name, the less the value must show. */
import type { Credential } from './credential';
import {
  hasSymbol,
  isCode,
  isLoneNoun,
  isMadeUp,
  isMixed,
  isRandom,
  isRemark,
  isStandIn,
  isUuid,
  isWordy,
} from './values';

const PASSWORD =
  'pass(?:word|wd|phrase|code|wort)|kennwort|mot de passe|contraseña|senha|wachtwoord|пароль|密码|密碼|パスワード|비밀번호';
const KEYWORD = new RegExp(
  `(${PASSWORD})|(pass|pwd?)|(secret|token|credentials?|(?<=(?:session|auth)[ _-]?)cookie)|key|auth`,
  'gi',
);
const REST_OF_NAME =
  /(?:[_-]?[A-Z\d][A-Za-z\d]{0,20}|[_-][a-z\d]{1,20}){0,3}(?![A-Za-z\d-]|_{1,2}[A-Za-z\d]|___)/y;
const WORD = /[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g;

/** `PGPASSWORD` is one word, and so is `bypass`. */
const JOINS_PASS = /^(db|ssh|smtp|ftp|mail|user|admin|root|store|key|wifi)$/i;
const SECRET_KEY =
  /^(api|access|account|secret|private|auth|app|application|client|consumer|master|signing|encryption|licen[cs]e|subscription|service|admin|recovery|shared|hmac|jwt)$/i;
const PUBLIC =
  /^(public|pub|publishable|site|primary|foreign|cache|sort|partition|idempotency|row|object|issue|project|host|gpg|pgp|record|page|next|continuation|design|boarding)$/i;
/** `secretName` and `token_url` hold something else. */
const ABOUT =
  /^(name|id|ids|ref|arn|path|file|dir|url|uri|endpoint|hash|digest|sha|fingerprint|type|kind|version|prefix|address|header|field|label|hint|policy)$/i;
const VARIANT =
  /^(prod|production|dev|development|staging|stage|test|live|local|old|new|value|base|plain|b|v|\d+)$/i;

const CLOSERS = String.raw`(?:\\?["']|[*_\x60\]]){0,4}`;
const QUALIFIER = String.raw`(?: \([^()\n]{1,40}\)| (?:for|of|to|on|at) (?:[^\s:=.,;]|\.(?=\w)| (?!is |was )){1,50})?`;
/** On the next line or in the next paragraph, which may be a quote or a block of plain text. */
const BELOW = String.raw`(?:\r?\n[ \t>]{0,20}){1,2}(?:\x60{3}(?:text|txt)?\r?\n[ \t>]{0,20})?`;
const SEPARATOR = new RegExp(
  String.raw`${CLOSERS}(?:${QUALIFIER}${CLOSERS}(?:[ \t]{0,20}(?<assigns>:=|=>|::?|=(?!=)|：)|(?<says> (?:is|was|ist|est?)(?: now| still| set to)?:?(?= )| (?:changed |set |reset )?to(?= )|\s?[是は]))|(?<beside> {0,40}\|(?= )| [-–—→](?= )|>|(?= )))(?<bold>\*\*|__|[*_](?=\s))?[ \t]{0,40}(?<below>${BELOW})?`,
  'y',
);
const QUOTED = /(?:\*\*)?(\\?["'`]|[“‘]|\*\*)(?!\s)((?:(?!\1)[^\n”’]){1,4000})(?:\1|[”’])/dy;
/** It ends where the next parameter of a query or a connection string begins, and with a Markdown link. */
const BARE =
  /["'`]?((?![a-z]+:\/\/)(?:(?![,;&][\w.-]{1,40}[=:]|\)[\]).,;:[]|\]\()(?!["'`<>\\|])[!-~¡-ɏ]){1,4000})/dy;
const AFTER_VALUE = /(?<![.,;:)\]}*])[.,;:)\]}*]+$/;
const LINE_ENDS = /[ \t]*(?:\r?\n|$|\||#)/y;

const CLAUSE_ENDS = /[.,;)]?[ \t]*(?:\r?\n|$)|[.,;)] | (?:and|but) | [(–—-]/y;
/** Such a sentence gives no password away. */
const SUPPOSES = /\b(?:if|when|whether|unless|once|until|a|an|any|each|every|no) (?:\S+ ){0,2}$/i;
const CHANGES = /\b(?:chang|set|reset|updat)\w* (?:\S+ ){0,3}$/i;

type Sureness = 'password' | 'secret' | 'perhaps';

interface Name {
  sureness: Sureness;
  end: number;
  /** As in a `.env` file or a shell, where nothing is code. */
  isVariable: boolean;
  isFlag: boolean;
  isTag: boolean;
  isBare: boolean;
  /** Its value may be several words. */
  isPhrase: boolean;
}

function execAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function readName(
  text: string,
  { index, 0: keyword, 1: password, 2: short, 3: secret }: RegExpExecArray,
): Name | undefined {
  const rest = execAt(REST_OF_NAME, text, index + keyword.length)?.[0];
  if (rest === undefined || (/^[A-Z]/.test(rest) && /[A-Z]$/.test(keyword))) return undefined;
  const lead = text.slice(Math.max(0, index - 40), index).replace(/\\[nrt]/g, ' ');
  const head = /(?<![\w-])[\w-]*$/.exec(lead)?.[0] ?? '';
  const previous = (head || /(?<!\w)\w+ $/.exec(lead)?.[0])?.match(WORD)?.at(-1) ?? '';
  const following = rest.match(WORD) ?? [];
  const isJoined = /[a-z]$/i.test(head) && !(/[a-z]$/.test(head) && /^[A-Z]/.test(keyword));
  if (following.some((word) => ABOUT.test(word)) || (!password && PUBLIC.test(previous))) return undefined;

  let sureness: Sureness = password || short ? 'password' : 'secret';
  if (short && isJoined && !JOINS_PASS.test(previous)) return undefined;
  if (!password && !short && !secret && !(/^key$/i.test(keyword) && SECRET_KEY.test(previous))) {
    if (isJoined) return undefined;
    sureness = 'perhaps';
  }
  if (!following.every((word) => VARIANT.test(word))) sureness = 'perhaps';
  const name = head + keyword + rest;
  return {
    sureness,
    end: index + keyword.length + rest.length,
    isVariable: /^[A-Z\d_]+$/.test(name),
    isFlag: head.startsWith('--'),
    isTag: lead.slice(0, lead.length - head.length).endsWith('<'),
    isBare: !password && name === keyword,
    isPhrase: /phrase/i.test(keyword),
  };
}

interface Value {
  text: string;
  start: number;
  isQuoted: boolean;
  isCodeSpan: boolean;
  endsLine: boolean;
}

function readValue(text: string, at: number): Value | undefined {
  const quoted = execAt(QUOTED, text, at);
  const [start, end] = (quoted ? quoted.indices?.[2] : execAt(BARE, text, at)?.indices?.[1]) ?? [];
  if (start === undefined || end === undefined) return undefined;
  const written = text.slice(start, end);
  return {
    text: quoted ? written : written.replace(AFTER_VALUE, ''),
    start,
    isQuoted: !!quoted,
    isCodeSpan: quoted?.[1] === '`',
    endsLine: !!execAt(LINE_ENDS, text, quoted ? at + quoted[0].length : end),
  };
}

/** Of a passphrase, and not of a command or a remark. */
const isPlainWord = (word: string): boolean =>
  /^[\p{L}\d]+[!?]?$/u.test(word) && !isStandIn(word) && !isRemark(word);

function isSecret(
  name: Name,
  separator: RegExpExecArray,
  { text: value, isQuoted, isCodeSpan, endsLine }: Value,
): boolean {
  const { assigns, says, beside, bold, below } = separator.groups ?? {};
  if (value.length < 4 || isStandIn(value) || isRemark(value)) return false;
  // The line below may be an assignment of its own.
  if (below && (!endsLine || /^[\w.-]+[=:][^=]/.test(value))) return false;
  const isUnmarked = beside === '' && !name.isFlag && !isQuoted;
  const needsNoMark =
    (isRandom(value) && /^[\w+/-]+=*$/.test(value)) || (name.sureness === 'password' && isMadeUp(value));
  if ((beside === '>' && !name.isTag) || (isUnmarked && !needsNoMark)) return false;
  const isSet = name.isVariable && !below && (separator[0] === '=' || (assigns === ':' && endsLine));
  if (/\s/.test(value)) {
    const isWords = isCodeSpan && !!assigns && endsLine && value.split(' ').every(isPlainWord);
    return name.sureness === 'password' && (isSet || isWords || (name.isPhrase && beside === undefined));
  }
  if (isCode(value) && !(isQuoted && assigns && isMixed(value))) return false;

  if (name.sureness === 'perhaps') {
    const isHash = isUuid(value) || /^[\da-f]+$/.test(value);
    return (
      !!assigns &&
      value.length >= 20 &&
      isRandom(value) &&
      /^[\w+/=.:-]+$/.test(value) &&
      !(name.isBare && isHash && assigns !== '=')
    );
  }
  if (name.sureness === 'secret') {
    if (/^0x[\da-f]{40}$/i.test(value) && name.isBare) return false;
    if (isSet) return value.length >= 6 && !/^\d{1,9}$/.test(value);
    if (!assigns) return isRandom(value);
    return (
      isRandom(value) ||
      (value.length >= 8 && isMixed(value) && (!isWordy(value) || /^[A-Z]?[a-z]+\d{3,}$/.test(value)))
    );
  }
  const isOdd = isMixed(value) || hasSymbol(value);
  if (isSet) return isOdd || value.length >= 6;
  if (value.length < 6) return false;
  if (name.isBare) return !!assigns && isOdd;
  if (isOdd || isRandom(value)) return true;
  if (below || (beside !== undefined && beside !== '>' && !name.isFlag)) return false;
  if (/^\d+$/.test(value)) return !says?.endsWith('to');
  const isLabelled = endsLine && (!!bold || separator[0].startsWith('**'));
  return (
    /^[\p{L}_-]+$/u.test(value) &&
    (isQuoted || isLabelled || beside === '>' || /^([A-Z][a-z]{2,}){3,}$/.test(value))
  );
}

/** "The password is tulip." A plain word counts only where nothing follows that would make it prose or code. */
function isPlainPassword(
  text: string,
  { index }: RegExpExecArray,
  separator: RegExpExecArray,
  value: Value,
): boolean {
  const { assigns, says, below } = separator.groups ?? {};
  const word = says ? value.text.replace(/!$/, '') : value.text;
  if (below || !isLoneNoun(word) || isStandIn(word) || isRemark(word)) return false;
  const end = value.start + value.text.length;
  if (!says) return assigns === ':' && !!execAt(LINE_ENDS, text, end);
  // Only of English words is it known which ones describe.
  if (/^ (?:ist|est?)\b/.test(says)) return false;
  const lead = text.slice(Math.max(0, index - 60), index);
  if (SUPPOSES.test(lead) || (says === ' to' && !CHANGES.test(lead))) return false;
  return !!execAt(CLAUSE_ENDS, text, end);
}

export function findNamedSecrets(text: string): Credential[] {
  const found: Credential[] = [];
  KEYWORD.lastIndex = 0;
  for (let keyword; (keyword = KEYWORD.exec(text));) {
    const name = readName(text, keyword);
    const separator = name && execAt(SEPARATOR, text, name.end);
    const value = separator && readValue(text, name.end + separator[0].length);
    if (!value) continue;
    const end = value.start + value.text.length;
    const isPassword = name.sureness === 'password' && !!keyword[1];
    const isFound =
      isSecret(name, separator, value) || (isPassword && isPlainPassword(text, keyword, separator, value));
    const isInProse = name.sureness === 'password' && !separator.groups?.assigns;
    if (isFound) found.push({ kind: isInProse ? 'password' : 'secret', start: value.start, end });
    // Reading a long value again from each name inside it would take quadratic time.
    if (isFound || (value.text.length > 200 && !value.isQuoted)) KEYWORD.lastIndex = end;
  }
  return found;
}
