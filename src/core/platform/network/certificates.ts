import { readFileSync } from 'node:fs';
import tls from 'node:tls';
import { readPath } from '../environment';
import { CERTIFICATE_VARIABLES, readNoted, type Surroundings } from './noted-settings';

/** Debian's, Fedora's and openSUSE's, for a Node before 22.15, which cannot read the system's store. */
const LINUX_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
];

function certificatesIn(file: string): string[] {
  try {
    return (
      readFileSync(file, 'latin1').match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? []
    );
  } catch {
    return [];
  }
}

/** Node's authorities, the system's, and those in the files that the variables name. */
export function trustedAuthorities({ home, variables }: Surroundings): tls.SecureContext {
  const { getCACertificates } = tls as { getCACertificates?: (store: 'system') => string[] };
  const noted = readNoted(home);
  const files = CERTIFICATE_VARIABLES.flatMap((name) => readPath(variables, name) ?? noted[name] ?? []);
  const all = [
    ...tls.rootCertificates,
    ...(getCACertificates?.('system') ?? LINUX_BUNDLES.flatMap(certificatesIn)),
    ...files.flatMap(certificatesIn),
  ];
  // Most are in every list, and each takes time to parse.
  return tls.createSecureContext({
    ca: [...new Map(all.map((pem) => [pem.replace(/\s/g, ''), pem])).values()],
  });
}
