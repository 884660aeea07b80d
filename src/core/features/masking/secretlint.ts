import { rules } from '@secretlint/secretlint-rule-preset-recommend';
import type { SecretLintRuleContext, SecretLintSourceCode } from '@secretlint/types';
import type { Credential } from './credential';

/** The rules that report a token alone. Those for URLs and assignments report the words around it too. */
const KINDS = new Map(
  Object.entries({
    '1password': '1Password token',
    databricks: 'Databricks token',
    docker: 'registry token',
    figma: 'Figma token',
    grafana: 'Grafana token',
    groq: 'API key',
    'hashicorp-vault': 'Vault token',
    linear: 'API key',
    notion: 'API key',
    shopify: 'API key',
    vercel: 'Vercel token',
  }).map(([name, kind]) => [`@secretlint/secretlint-rule-${name}`, kind]),
);

/** Each of those tokens starts with a short prefix. Most texts have no such word, and are spared the rules. */
const CANDIDATE =
  /(?<![A-Za-z\d](?<!\\[nrt]))(?<!\\(?=[nrt][a-z]))(?:[a-z]{2,5}[_.]|dapi)[\w+/=.-]{24,2000}/g;

/** secretlint's engine is asynchronous and its rules are not, so they are called directly. */
export function findWithSecretlint(text: string): Credential[] {
  const found: Credential[] = [];
  for (const { index, 0: content } of text.matchAll(CANDIDATE)) {
    if (!/\d/.test(content) && !/[A-Z]/.test(content)) continue;
    for (const rule of rules) {
      const kind = KINDS.get(rule.meta.id);
      if (!kind) continue;
      const context: SecretLintRuleContext = {
        sharedOptions: {},
        createTranslator: () => (messageId) => ({
          message: '',
          messageId: String(messageId),
          data: undefined,
        }),
        ignore() {},
        report: ({ range: [start, end] }) => found.push({ kind, start: index + start, end: index + end }),
      };
      void rule.create(context, {}).file?.({ content } as SecretLintSourceCode);
    }
  }
  return found;
}
