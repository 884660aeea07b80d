/** Credentials that are known by their shape or their place, where secretlint has no rule or a narrower one. */
import { byPattern, type Finder } from './credential';
import { isMadeUp, isMixed, isRemark, isStandIn, isVersion } from './values';

// In pasted JSON a token may follow an escaped line break, whose letter is no part of it.
const token = (kind: string, format: RegExp, isSecret?: (value: string) => boolean): Finder =>
  byPattern(kind, new RegExp(`(?<![\\w-](?<!\\\\[nrt]))(?:${format.source})`, 'g'), isSecret);

/** Tells a token from a hyphenated name that happens to start alike. */
const hasLongRun = (value: string): boolean =>
  /[A-Za-z\d]{16}/.test(value) || /[A-Z].*\d|\d.*[A-Z]/.test(value.slice(0, 200));

export const FORMATS: Finder[] = [
  token('GitHub token', /gh[pousr]_[A-Za-z\d]{30,}|github_pat_\w{22,}/),
  token('GitLab token', /gl(?:pat|dt|rt|ptt)-[\w-]{20,}/),
  token('AWS access key', /(?:AKIA|ASIA)[A-Z\d]{16}\b/),
  token('API key', /sk-[\w-]{20,}/, hasLongRun),
  token('Stripe key', /[sr]k_(?:live|test)_[A-Za-z\d]{16,}|whsec_[A-Za-z\d]{24,}/),
  token('Slack token', /(?:xox[abeoprs]|xapp)-\d[A-Za-z\d-]{9,}/),
  token('Google key', /AIza[\w-]{35,}|ya29\.[\w-]{30,}|GOCSPX-[\w-]{20,}/),
  token('registry token', /npm_[A-Za-z\d]{36,}|pypi-AgE[\w-]{40,}|hf_[A-Za-z\d]{30,}/),
  token('API key', /SG\.[\w-]{16,64}\.[\w-]{16,}|(?:xai-|do[por]_v1_|sbp_)[A-Za-z\d]{30,}/),
  token('Loci key', /loci_[\w-]{43,}/, (value) => /[A-Z]/.test(value) && /[a-z]/.test(value.slice(5))),
  token('Telegram token', /(?:bot)?\d{8,10}:AA[\w-]{33}(?![\w-])/),
  token('private key', /AGE-SECRET-KEY-1[A-Z\d]{58}/),
  token('JSON web token', /eyJ[\w-]{8,}\.eyJ[\w-]*\.[\w-]{8,}/),
  byPattern('webhook', /(hooks\.slack\.com\/services\/|discord(?:app)?\.com\/api\/webhooks\/)[\w/-]{20,}/g),
  // An image's tag before its digest, and a port before a list's next address, only look like one.
  byPattern(
    'password',
    /(:\/\/[^\s/:?#[\]"'<>]{0,200}:)[^\s/"'<>@]{1,200}(?:@[^\s/"'<>@,;?)\]|]{1,100}){0,3}(?=@(?!(?:sha\d+|blake\w+|md5):)[\w[])/g,
    (value) => !isStandIn(value) && !isVersion(value) && !/^\d+[?#,;)|]/.test(value),
  ),
  byPattern(
    'token',
    /(\bAuthorization["']?: {0,3}["']?(?:Basic|Bearer|Token) )[\w.~+/=-]{11,}[\w+/=-]/gi,
    (value) => !/^[A-Z_]+$|^[a-z_-]+$/.test(value),
  ),
  // In the place of a user's name, as git and Sentry take it, and as the signature of a shared link.
  byPattern('token', /(https?:\/\/)[A-Za-z\d]{32,200}(?=@\w)/g, isMixed),
  byPattern('token', /([?&](?:sig|X-(?:Amz|Goog)-Signature)=)[\w%+/=-]{32,1000}/g, isMixed),
  byPattern(
    'password',
    /(\b(?:IDENTIFIED (?:WITH \w{1,40} )?BY|PASSWORD) ')[^\s']{4,200}(?=')/g,
    (value) => !isStandIn(value),
  ),
  byPattern(
    'password',
    /(\blogin \S{1,100}\s{1,20}password |\bENV \w{0,40}(?:PASSWORD|_PASS) )[^\s"'`]{6,200}(?<![.,;)])/g,
    (value) => !isStandIn(value) && isMixed(value),
  ),
  // After its user's name: "login: ida / …" and "user ida, pass …".
  byPattern(
    'password',
    /(\b(?:login|credentials|creds)(?::| is| are) [\w.@+-]{1,100} \/ |\buser(?:name)?:? [\w.@+-]{1,100},? (?:and )?(?:pass|pw) )[^\s"'`]{8,200}(?<![.,;)])/gi,
    (value) => isMadeUp(value) && !isStandIn(value) && !isRemark(value),
  ),
  byPattern('token', /(\bBearer )[\w.~+/=-]{19,}[\w+/=-]/g, isMixed),
  byPattern(
    'password',
    /(\bcurl\b[^\n]{0,200}? (?:-u|--user)[ =]["']?[^\s:"']{1,100}:|\b(?:mysql|mysqldump|mariadb)\b[^\n]{0,200}? -p["']?|\bsshpass -p ?["']?|\b(?:docker|podman|az) login\b[^\n&;|]{0,200}? -p ["']?|\bredis-cli\b[^\n]{0,200}? -a ["']?)[^\s"'`-][^\s"'`]{2,200}[^\s"'`.,;)]/g,
    (value) => !isStandIn(value) && !/^[a-z]+$/.test(value),
  ),
];
