/** A company's network on loopback: a proxy that opens every secure connection, under an authority of its own. */
import { generateKeyPairSync } from 'node:crypto';
import dns from 'node:dns';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, request as forward, type RequestListener, type Server } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { createServer as createTcpServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import forge from 'node-forge';
import { onTestFinished, vi } from 'vitest';
import { tempFolder } from '../support/home';

/** Loopback would never meet a proxy. Only this process can look the name up. */
export const HOST = 'db.company.test';

/** One key serves both certificates, since making one is slow. */
function makeCertificates() {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const key = privateKey.export({ type: 'pkcs1', format: 'pem' }) as string;
  const signer = forge.pki.privateKeyFromPem(key);
  const [authority, cert] = [
    ['Test authority', { name: 'basicConstraints', cA: true }] as const,
    [
      'Test server',
      { name: 'subjectAltName', altNames: [HOST, 'localhost'].map((value) => ({ type: 2, value })) },
    ] as const,
  ].map(([name, extension], serial) => {
    const made = forge.pki.createCertificate();
    made.publicKey = forge.pki.setRsaPublicKey(signer.n, signer.e);
    made.serialNumber = `0${serial + 1}`;
    made.validity = {
      notBefore: new Date(Date.now() - 86_400_000),
      notAfter: new Date(Date.now() + 86_400_000),
    };
    made.setSubject([{ name: 'commonName', value: name }]);
    made.setIssuer([{ name: 'commonName', value: 'Test authority' }]);
    made.setExtensions([extension]);
    made.sign(signer, forge.md.sha256.create());
    return forge.pki.certificateToPem(made);
  });
  return { key, authority, cert };
}
const { authority, ...identity } = makeCertificates();

async function listen(server: Server, port = 0): Promise<number> {
  await once(server.listen(port, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return (server.address() as AddressInfo).port;
}

/** `url` leads to the plain server `behind`, but only through the proxy, until `openDirectWay` is called. */
export async function startCompanyNetwork(behind: string) {
  const passOn: RequestListener = (request, response) => {
    const { method, headers } = request;
    request.pipe(
      forward(behind + request.url, { method, headers }, (answer) =>
        answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
      ).on('error', () => response.destroy()),
    );
  };
  const inspector = createSecureServer(identity, (request, response) => {
    if (network.filter) request.resume().on('end', () => response.writeHead(403).end(network.filter));
    else passOn(request, response);
  });
  const proxy = createServer((request, response) => {
    network.seen.push(request.url!);
    response.writeHead(502).end();
  }).on('connect', ({ url, headers }, socket) => {
    network.seen.push(url!);
    const given = atob(headers['proxy-authorization']?.replace('Basic ', '') ?? '');
    const status = network.refusal ?? (network.credentials && given !== network.credentials ? 407 : 200);
    socket.on('error', () => {}).write(`HTTP/1.1 ${status} Answer\r\n\r\n`);
    if (status === 200) inspector.emit('connection', socket);
    else socket.end();
  });
  // The greeting, then the request, whatever host it names.
  const socks = createTcpServer((socket) => {
    socket
      .on('error', () => {})
      .once('data', () => {
        socket.write(Buffer.of(5, 0));
        socket.once('data', () => {
          network.seen.push('socks');
          socket.write(Buffer.of(5, 0, 0, 1, 0, 0, 0, 0, 0, 0));
          inspector.emit('connection', socket);
        });
      });
  }).listen(0, '127.0.0.1');
  await once(socks, 'listening');
  onTestFinished(() => void socks.close());
  let isDirectWayOpen = false;
  const direct = createSecureServer(identity, passOn).prependListener('connection', (socket) => {
    if (!isDirectWayOpen) socket.destroy();
  });

  const { lookup } = dns;
  const resolver = vi
    .spyOn(dns, 'lookup')
    .mockImplementation((name, ...rest) => lookup(name === HOST ? '127.0.0.1' : name, ...rest));
  onTestFinished(() => resolver.mockRestore());

  const authorityFile = join(tempFolder(), 'authority.pem');
  writeFileSync(authorityFile, authority);
  const proxyPort = await listen(proxy);
  const network = {
    url: `https://${HOST}:${await listen(direct)}`,
    proxyPort,
    socksPort: (socks.address() as AddressInfo).port,
    authorityFile,
    /** What such a company puts in everyone's shell. */
    variables: { HTTPS_PROXY: `http://127.0.0.1:${proxyPort}`, NODE_EXTRA_CA_CERTS: authorityFile },
    /** What the proxy was asked for. */
    seen: [] as string[],
    /** `name:password` */
    credentials: undefined as string | undefined,
    /** The status with which it refuses a tunnel, and the page that it shows in place of an answer. */
    refusal: undefined as number | undefined,
    filter: undefined as string | undefined,
    openDirectWay: () => void (isDirectWayOpen = true),
    /** The proxy cuts off whoever connects, and the SOCKS proxy is gone. */
    leave() {
      proxy.prependListener('connection', (socket) => socket.destroy());
      socks.close();
    },
  };
  return network;
}
