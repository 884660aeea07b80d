/** `1 memory`, `1,200 memories`. */
export function plural(count: number, noun: string): string {
  const many = noun.replace(/(?<![aeiou])y$/, 'ie').replace(/(s|x|ch|sh)$/, '$1e');
  return `${count.toLocaleString('en')} ${count === 1 ? noun : `${many}s`}`;
}
