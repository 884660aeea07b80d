export interface KeychainRequest {
  action: 'read' | 'write' | 'delete';
  service: string;
  account: string;
  value?: string;
}

/** Returns what the entry holds afterwards. While the system asks for a password, it cannot be stopped. */
export async function accessEntry({
  action,
  service,
  account,
  value = '',
}: KeychainRequest): Promise<string | null> {
  const { AsyncEntry } = await import('@napi-rs/keyring');
  // The kernel's keyring, which Linux would fall back to, forgets everything at a restart.
  const entry = new AsyncEntry(service, account, { linux: { store: 'secret-service' } });
  if (action === 'delete') return entry.deleteCredential().then(() => null);
  if (action === 'write') await entry.setPassword(value);
  return entry.getPassword();
}
