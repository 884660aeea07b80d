/** What systems and shells write in a list of exceptions, beyond the names and domains that undici reads. */
import { BlockList, isIP } from 'node:net';

function isInRange(host: string, range: string): boolean {
  const [start = '', bits] = range.split('/');
  const family = start.includes(':') ? 'ipv6' : 'ipv4';
  // macOS writes 169.254/16.
  const address = family === 'ipv4' ? `${start}.0.0.0`.split('.', 4).join('.') : start;
  const list = new BlockList();
  try {
    list.addSubnet(address, Number(bits), family);
  } catch {
    return false;
  }
  return list.check(host, family);
}

function matches(host: string, rule: string): boolean {
  if (rule === '<local>') return !host.includes('.') && !isIP(host);
  if (/\/\d+$/.test(rule)) return isInRange(host, rule);
  const pattern = rule.split('*').map((text) => text.replace(/\W/g, '\\$&'));
  return new RegExp(`^${pattern.join('.*')}$`).test(host);
}

export const isBypassed = (hostname: string, bypass: string): boolean =>
  bypass
    .toLowerCase()
    .split(/[,\s]+/)
    .some((rule) => matches(hostname.replace(/^\[|\]$/g, ''), rule));
