/** What a value looks like: a secret itself, or something that people write where one could stand. */

const anyOf = (words: string): RegExp => new RegExp(`^(?:${words.trim().split(/\s+/).join('|')})$`, 'i');

/** With a number, these name a method or a rule: `bcrypt12`, `min-8-chars`. */
const TECHNICAL = anyOf(`
  bcrypt scrypt yescrypt argon pbkdf sha md hmac aes rsa ecdsa ed hs rs es chacha blake scram ntlm base utf
  oauth tls x jwt totp fido uuid varchar char u?int bytes? bits? chars characters digits min max length rounds
  cost seconds? minutes? hours? days? weeks? months? years? rotated expires changed since see rfc iso
  1password keepass(?:xc)? bitwarden lastpass`);

/** A type, a state, or the thing's own name. */
const DESCRIPTIVE = anyOf(`
  pass(?:word|wd|phrase)?s? pwd secrets? tokens? keys? credentials? your my some example sample dummy fake
  change(?:me|it)? replace insert placeholder redacted todo tbd here value env vault keychain manager
  string str text number boolean buffer field input type hash true false null none nil undefined empty blank
  optional required mandatory default unknown hidden same unset enabled disabled correct incorrect wrong
  invalid valid weak strong secure random reset sent set forgotten`);

/** What a sentence says of a password, beside `DESCRIPTIVE` and the words whose endings make them adjectives. */
const PREDICATE = anyOf(`
  again alone also alright away back below above down else elsewhere everything everywhere anything nothing something
  somewhere nowhere inside outside there this that these those what which where mine ours yours hers theirs ready
  done gone lost kept known shown given taken stolen broken chosen written overwritten rewritten held left read
  found made sent seen told bad good better best worse worst fine okay right great nice poor long short longer
  shorter easy easier hard harder simple complex tricky safe safer unsafe insecure stronger weaker unique common public
  private personal local global internal external plain plaintext cleartext clear open free stale fresh current
  different identical similar equal temporary permanent necessary unnecessary compulsory important critical crucial
  essential vital enough absent present silent static dynamic constant numeric alphanumeric lowercase uppercase
  ascii unicode binary standard generic trivial normal usual legacy obsolete redundant irrelevant sufficient
  insufficient confidential unclear dead live over next last first then today tomorrow
  yesterday soon later now still`);

/** One word that could be a password, since it says nothing of one. */
export const isLoneNoun = (value: string): boolean =>
  /^\p{L}\p{Ll}{3,}$/u.test(value) && !PREDICATE.test(value) && !/.{3}(ing|ive|ous|less|ful)$/.test(value);

const wordsOf = (value: string): string[] => value.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? [];

export const isMixed = (value: string): boolean => /\d/.test(value) && /[a-z]/i.test(value);
export const hasSymbol = (value: string): boolean => /[!@#$%^&*+?~]/.test(value) && /[a-z]/i.test(value);
export const isVersion = (value: string): boolean => /^[v^~]?\d+(\.[\dx]+)+([-+][\w.]+)?$/.test(value);
export const isUuid = (value: string): boolean => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(value);

const isDate = (value: string): boolean =>
  /^(\d{4}[-/.](\d\d?|Q\d|W\d\d)([-/.]\d\d?)?([T_][\d:.+-]+Z?)?|\d\d?[-/.](\d\d?|[a-z]{3})[-/.]\d{2,4})$/i.test(
    value,
  );

/** Made of words and short numbers, as names are: `loom-tls-2025`, `oauth2Client`. */
export const isWordy = (value: string): boolean =>
  value.split(/[-_./:]+/).every((part) => {
    const pieces = part.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|./g) ?? [];
    const numbers = pieces.filter((piece) => /^\d/.test(piece));
    const isPlain = pieces.every((piece) => /^([A-Za-z]{1,20}|\d{1,5}|(19|20)\d{6})$/.test(piece));
    const isSpoken =
      pieces.length <= 2 || pieces.filter((piece) => /^[A-Za-z]{1,2}$/.test(piece)).length <= 1;
    return isPlain && isSpoken && numbers.length <= 1;
  });

/** Long, and made by a machine. */
export const isRandom = (value: string): boolean =>
  value.length >= 16 && !isWordy(value) && (isMixed(value) || wordsOf(value).length * 3 >= value.length);

/** As people make passwords up, so that it needs no mark after its name: `s3cr3tPa55!`, `Winter2025`. */
export const isMadeUp = (value: string): boolean =>
  value.length >= 8 &&
  isMixed(value) &&
  /^[\w!@#$%^&*+?~-]+$/.test(value) &&
  (hasSymbol(value.slice(0, -1)) ||
    !isWordy(value.replace(/[!?]$/, '')) ||
    /^[A-Z][a-z]+\d{3,}!?$/.test(value));

const isPlaceholder = (value: string): boolean =>
  /^(\$[{(]|\$[A-Za-z_][A-Za-z_:.]*\d?$|\$[A-Z_\d-]+$|--|%\w+%$|%[s(]|[<{[]|#\{|[*x•.#_-]+$)|\.\.\.|…|\*{3}|x{6}/i.test(
    value,
  );

const isPath = (value: string): boolean =>
  /^(~?\/|\.\.?\/|[A-Z]:\\|[a-z][\w+]*:\/\/|arn:)/.test(value) &&
  !(/^[A-Za-z\d+/=]{30,}$/.test(value) && isRandom(value));

export const isCode = (value: string): boolean => {
  const [, head] = /^([A-Za-z_$][\w$]*(?:(?:\??\.|::|->)[\w$]+)*)(?:[([<]|!?$)/.exec(value) ?? [];
  if (!head || !isWordy(head.replace(/[$?]|->/g, '.'))) return false;
  return /^[([<]/.test(value.slice(head.length)) || /(\.|::|->)[A-Za-z_]{2,}\d?$/.test(head);
};

/** It stands in for a secret, or says where one is: a variable, a path, an example. */
export const isStandIn = (value: string): boolean =>
  isPlaceholder(value) ||
  isPath(value) ||
  DESCRIPTIVE.test(value) ||
  /^[A-Z]+(_[A-Z\d]+)+$|^[a-z_-]+[_-](password|passphrase|secret|token|key|here)$/.test(value) ||
  /^(your|my|the|some|change|example|replace|insert|enter)[_ -][a-z_ -]+$|^your[a-z]+$/i.test(value);

function namesAMethod(value: string): boolean {
  const words = value.match(/1password|[a-z]+/gi) ?? [];
  // Two letters, as in `HS256`, are a name only by themselves.
  const isKnown = words.some((word) => (word.length > 2 || words.length === 1) && TECHNICAL.test(word));
  return (
    isKnown && words.length <= 5 && /^[\w.:/+-]{1,40}$/.test(value) && !/\d{7}|^[A-Z][a-z]+\d{4}$/.test(value)
  );
}

/** It says something about a secret: its method, its date, its version, its state. */
export const isRemark = (value: string): boolean =>
  isDate(value) ||
  isVersion(value) ||
  namesAMethod(value) ||
  /^\d{1,3}[-+][a-z]+(-[a-z]+)*$|^[A-Za-z][a-z-]{1,20}(ed|ly|ble)$/.test(value);
