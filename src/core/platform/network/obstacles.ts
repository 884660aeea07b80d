/** What a company's network puts in a request's way, in words that end a sentence about that request. */

export class NetworkObstacle extends Error {
  constructor(
    cause: string,
    readonly remediation: string,
  ) {
    super(cause);
  }
}

/** It may belong to a network that this device has left. */
export class ProxyUnreachable extends NetworkObstacle {
  constructor(host: string) {
    super(
      `the proxy ${host} cannot be reached`,
      'Check the network, and HTTPS_PROXY or the system’s proxy settings.',
    );
  }
}

export class ProxyForbids extends NetworkObstacle {}

export function proxyRefused(host: string, status: number): NetworkObstacle {
  if (status === 407)
    return new NetworkObstacle(
      `the proxy ${host} asks for a name and a password, or refused them`,
      'Set HTTPS_PROXY to http://NAME:PASSWORD@HOST:PORT. Loci passes no password on, so a client needs it in the `env` of its entry too.',
    );
  if (status >= 500)
    return new NetworkObstacle(
      `the proxy ${host} did not reach its host (HTTP ${status})`,
      'Check the address. A host inside your own network belongs in NO_PROXY.',
    );
  return new ProxyForbids(
    `the proxy ${host} refused the connection (HTTP ${status})`,
    'Check the address, and ask whoever runs this network to allow its host.',
  );
}

// It may hold a password, so it is not quoted.
export const unreadableProxy = (): NetworkObstacle =>
  new NetworkObstacle(
    'the proxy’s address cannot be read',
    'Write HTTPS_PROXY as http://HOST:PORT. In a password, write @ as %40, / as %2F, # as %23 and % as %25.',
  );

/** Looks through the causes of what `fetch` throws. */
export function findObstacle(error: unknown): NetworkObstacle | undefined {
  if (error instanceof NetworkObstacle) return error;
  if (!(error instanceof Error)) return undefined;
  const code = String((error as NodeJS.ErrnoException).code);
  if (!/SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY)/.test(code)) return findObstacle(error.cause);
  return new NetworkObstacle(
    `its certificate comes from an authority that this device does not trust (${code})`,
    'If this network inspects secure connections, add its authority to the system’s certificates, or name its file in SSL_CERT_FILE.',
  );
}
