import * as z from 'zod';
import { count, instant, label, pageSize } from '../values';
import type { OperationGroup } from './operation';

const DEFAULT_REQUESTS_PER_MINUTE = 300;
export const DEFAULT_MCP_PORT = 7437;
export const LOOPBACK_ADDRESS = '127.0.0.1';

const keyName = z
  .string()
  .trim()
  .min(1)
  .max(60)
  .refine((name) => !/[\p{Cc}\p{Cs}]/u.test(name), 'must be one line of text');

const keySchema = z.object({
  name: z.string(),
  /** The key's first characters, to recognise it by. */
  prefix: z.string(),
  state: z.enum(['active', 'expired', 'revoked']),
  read_only: z.boolean(),
  workspace: z.string().nullable(),
  /** Requests a minute. */
  rate_limit: count,
  created_at: z.string(),
  expires_at: z.string().nullable(),
  revoked_at: z.string().nullable(),
  use_count: count,
  last_used_at: z.string().nullable(),
});
export type AccessKey = z.infer<typeof keySchema>;

export const AUDIT_TYPES = [
  'access_refused',
  'rate_limited',
  'invalid_input',
  'validation_failure',
  'storage_access',
  'recovery_attempt',
  'key_change',
] as const;

const auditNote = z.object({ type: z.enum(AUDIT_TYPES), endpoint: label, source: label, details: label });
/** Never memory text, a path or a credential. */
export type AuditNote = z.infer<typeof auditNote>;

/** `count` is how often the same thing happened within a minute of `at`. */
const auditEvent = auditNote.extend({ id: count, at: z.string(), count });
export type AuditEvent = z.infer<typeof auditEvent>;

const hostName = z
  .string()
  .trim()
  .max(253)
  .regex(/^[\w.:-]+$/, 'must be a host name or an IP address, without a scheme');

export const accessSettingsSchema = z.object({
  enabled: z.boolean(),
  address: hostName,
  port: z.int().min(0).max(65_535),
  /** Names that a request's Host header may hold, beside IP addresses and `localhost`. */
  allowed_hosts: z.array(hostName).max(20),
});
export type AccessSettings = z.infer<typeof accessSettingsSchema>;

const listenerState = z.object({ url: label.nullable(), problem: label.nullable() });
const access = z.object({ settings: accessSettingsSchema, listener: listenerState });

export const accessOperations = {
  create_key: {
    summary: 'Make a key for MCP over HTTP. Only its hash is stored, so it is shown this once.',
    input: z.object({
      name: keyName,
      read_only: z.boolean().default(false),
      workspace: label.trim().min(1).optional(),
      expires_at: instant.optional(),
      rate_limit: z.int().min(1).max(1_000_000).default(DEFAULT_REQUESTS_PER_MINUTE),
    }),
    output: keySchema.extend({ key: z.string() }),
    writes: true,
    personOnly: true,
  },
  list_keys: {
    summary: 'The keys, newest first, without their secrets.',
    input: z.object({}),
    output: z.object({ keys: z.array(keySchema) }),
    writes: false,
    personOnly: true,
  },
  revoke_key: {
    summary: 'End a key, named by its name or prefix, from its next request on.',
    input: z.object({ name: keyName }),
    output: keySchema,
    writes: true,
    personOnly: true,
  },
  admit_key: {
    summary: 'What a key may do. Fails for one that is unknown, expired or revoked.',
    input: z.object({ key: z.string(), count_use: z.boolean().default(false) }),
    output: keySchema,
    writes: false,
    personOnly: true,
  },
  get_access_settings: {
    summary: 'Whether and where the app offers MCP over HTTP.',
    input: z.object({}),
    output: access,
    writes: false,
    personOnly: true,
  },
  set_access_settings: {
    summary: 'Switch MCP over HTTP on or off, or move it.',
    input: accessSettingsSchema.partial(),
    output: access,
    writes: true,
    personOnly: true,
  },
  report_listener: {
    summary: 'Note where MCP over HTTP now listens, or why it cannot.',
    input: listenerState,
    output: z.object({}),
    writes: true,
    personOnly: true,
  },
  list_audit_events: {
    summary: 'Refused requests, changes to keys, and copies and repairs of the store, newest first.',
    input: z.object({
      type: z.enum(AUDIT_TYPES).optional(),
      limit: pageSize.default(100),
      offset: count.default(0),
    }),
    output: z.object({ events: z.array(auditEvent), total: count }),
    writes: false,
    personOnly: true,
  },
  record_audit_events: {
    summary: 'Add to the audit log.',
    input: z.object({ events: z.array(auditNote.extend({ count: z.int().min(1) })).max(1_000) }),
    output: z.object({}),
    writes: true,
    personOnly: true,
  },
} satisfies OperationGroup;
