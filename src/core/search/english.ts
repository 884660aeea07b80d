/** What full-text search knows of English beyond the Porter stemmer. */

const list = (text: string): string[] => text.trim().split(/\s+/);

export const STOP_WORDS = new Set(
  list(`a about also am an and any are as at be been being both but by can could d did do does doing for from had
    has have having he her hers him his how i if in into is it its ll m me my of on or our re s she should so
    some such t than that the their them then there these they this those to us ve was we were what when where
    which who whom whose why will with would you your`),
);

/** Forms that the stemmer cannot bring together. Those that are, or stem to, another common word are left out. */
const IRREGULAR =
  list(`become,became begin,began,begun break,broke,broken bring,brought build,built buy,bought
  catch,caught child,children choose,chose,chosen come,came deal,dealt draw,drew,drawn drink,drank drive,drove,driven
  eat,eaten fall,fell,fallen feed,fed feel,felt fight,fought find,found fly,flew,flown foot,feet
  forget,forgot,forgotten freeze,froze,frozen get,got,gotten give,gave,given go,went,gone grow,grew,grown hang,hung
  hear,heard hide,hid,hidden hold,held index,indices keep,kept know,knew,known lead,led lend,lent lose,lost make,made
  man,men mean,meant meet,met mouse,mice pay,paid person,people ride,rode,ridden run,ran say,said see,saw,seen
  seek,sought sell,sold send,sent shoot,shot show,shown sing,sang,sung sit,sat sleep,slept speak,spoke,spoken
  spend,spent stand,stood steal,stole,stolen stick,stuck swim,swam take,took,taken teach,taught tell,told
  think,thought throw,threw,thrown tooth,teeth understand,understood wake,woke wear,wore,worn win,won woman,women
  write,wrote,written`).map((forms) => forms.split(','));

const FORMS = new Map(IRREGULAR.flatMap((forms) => forms.map((form) => [form, forms] as const)));

/** People ask after children, and are told of a son. */
const KINDS_OF = new Map(
  list(`child,children,kid,kids:child,children,kid,son,daughter parent,parents:mother,father,mom,mum,dad
    sibling,siblings:brother,sister spouse:wife,husband,partner`).flatMap((entry) => {
    const [asked = '', told = ''] = entry.split(':');
    return asked.split(',').map((word) => [word, told.split(',')] as const);
  }),
);

export function formsOf(word: string): readonly string[] {
  // The stemmer leaves "allergy" and "allergic" apart, and "queue" and "queued".
  const adjective = /^(.{4,}g)(?:y|ies|ic)$/.exec(word)?.[1];
  if (adjective) return [`${adjective}y`, `${adjective}ic`];
  if (/^(?:en|de)?queu(?:e|es|ed|e?ing)$/.test(word))
    return ['e', 'ed'].map((end) => word.replace(/(?<=queu).*/, end));
  if (KINDS_OF.has(word)) return [...new Set([word, ...(KINDS_OF.get(word) ?? [])])];
  // The stemmer makes `deploi` of "deploy" and `deploy` of "deployment".
  const verb = /^(.+oy|.*pay)(?:s|ed|ing|ments?)?$/.exec(word)?.[1];
  return [...new Set([...(FORMS.get(verb ?? word) ?? [verb ?? word]), ...(verb ? [`${verb}ment`] : [])])];
}

const SUFFIXES = list('ing ment ation ion ness ity ence ance able ible ive ize ous ally ful');
const MIN_STEM_LENGTH = 4;

/** The index holds `deploy` for "deployment", so the half-typed `deploym` is a prefix of nothing in it. */
export function completionsOf(typed: string): string[] {
  if (/(.)\1$/.test(typed)) return [`${typed}ing`];
  return SUFFIXES.flatMap((suffix) =>
    Array.from({ length: suffix.length - 1 }, (_, index) => index + 1)
      .filter((length) => typed.length - length >= MIN_STEM_LENGTH && typed.endsWith(suffix.slice(0, length)))
      .map((length) => typed + suffix.slice(length)),
  );
}
