/**
 * The one way out, for every process and thread. A proxy in the process's own variables is the only route. Else
 * the system's and the noted ones are tried before a direct connection, since a laptop changes networks.
 */
import { Agent, EnvHttpProxyAgent, fetch, Pool, type Dispatcher } from 'undici';
import type { Fetch } from '../runtime';
import { defineService, type Services } from '../services';
import { trustedAuthorities } from './certificates';
import { isLoopback } from './loopback';
import {
  bypassInVariables,
  noteVariables,
  proxyAt,
  proxyInVariables,
  readNoted,
  type Proxy,
  type Surroundings,
} from './noted-settings';
import { findObstacle, proxyRefused, ProxyUnreachable, unreadableProxy } from './obstacles';
import { readSystemProxy } from './system-proxy';

const SETTINGS_KEPT_MS = 600_000;

/** By the proxy's address. */
type Routes = Map<string, Dispatcher>;

/** Tells the proxy's own failures from those of what lies behind it. */
function openTunnels(origin: URL, options: object): Dispatcher {
  const pool = new Pool(origin, options);
  const connect = pool.connect.bind(pool);
  pool.connect = async (request: Dispatcher.ConnectOptions) => {
    const tunnel = await connect(request).catch((error: unknown) => {
      throw findObstacle(error) ?? new ProxyUnreachable(origin.host);
    });
    if (tunnel.statusCode === 200) return tunnel;
    tunnel.socket.on('error', () => {}).destroy();
    throw proxyRefused(origin.host, tunnel.statusCode);
  };
  return pool;
}

async function findProxies(surroundings: Surroundings): Promise<Proxy[]> {
  const { home, variables } = surroundings;
  noteVariables(surroundings);
  const own = proxyInVariables(variables);
  if (own) return [own];
  const { from_variables, from_app } = readNoted(home);
  return [await readSystemProxy(variables), from_variables, from_app, proxyAt('')]
    .filter((proxy) => proxy !== undefined)
    .filter(({ https }) => https === '' || URL.canParse(https))
    .map((proxy) => ({
      ...proxy,
      bypass: [proxy.bypass, bypassInVariables(variables)].filter(Boolean).join(),
    }));
}

async function findRoutes(surroundings: Surroundings): Promise<Routes> {
  const proxies = await findProxies(surroundings);
  const tls = { secureContext: trustedAuthorities(surroundings) };
  const routes: Routes = new Map();
  for (const { https, http, bypass } of proxies) {
    const options = {
      httpsProxy: https,
      httpProxy: http,
      noProxy: bypass.split(/[,\s]/).includes('*') ? '*' : bypass,
      connect: tls,
      requestTls: tls,
      proxyTls: tls,
      // Proxies allow tunnels to port 443 only.
      proxyTunnel: false,
      clientFactory: openTunnels,
    };
    try {
      if (!routes.has(https)) routes.set(https, new EnvHttpProxyAgent(options));
    } catch {
      throw unreadableProxy();
    }
  }
  return routes;
}

export class Network {
  private found: { atMs: number; routes: Promise<Routes> } | undefined;
  /** By origin, so that a proxy that is gone is waited for once. */
  private readonly lastWorking = new Map<string, string>();
  /** Plain HTTP is allowed to this machine since it stays here. A proxy would see the token. */
  private readonly local: Routes = new Map([['', new Agent()]]);

  constructor(private readonly surroundings: Surroundings) {}

  /** Give it only requests that may be repeated. `findObstacle` reads what it throws. */
  readonly fetch: Fetch = async (url, request) => {
    const { protocol, hostname, origin } = new URL(url);
    const isLocal = protocol === 'http:' && isLoopback(hostname);
    const routes = [...(isLocal ? this.local : await this.routes())];
    const isFirst = ([proxy]: [string, Dispatcher]): number => Number(proxy === this.lastWorking.get(origin));
    const errors: unknown[] = [];
    for (const [proxy, dispatcher] of routes.toSorted((a, b) => isFirst(b) - isFirst(a))) {
      try {
        const response = await fetch(url, { ...request, dispatcher });
        if (response.ok) this.lastWorking.set(origin, proxy);
        else this.lastWorking.delete(origin);
        return response as Response;
      } catch (error) {
        errors.push(error);
        if (request.signal.aborted) break;
      }
    }
    this.lastWorking.delete(origin);
    this.found = undefined;
    const says = (error: unknown): boolean => {
      const obstacle = findObstacle(error);
      return !!obstacle && !(obstacle instanceof ProxyUnreachable);
    };
    throw errors.find(says) ?? errors.at(-1);
  };

  /** Earlier ones need no closing: an idle connection ends by itself, and keeps no process alive. */
  private routes(): Promise<Routes> {
    if (!this.found || Math.abs(Date.now() - this.found.atMs) > SETTINGS_KEPT_MS)
      this.found = { atMs: Date.now(), routes: findRoutes(this.surroundings) };
    return this.found.routes;
  }
}

export const networkOf = defineService(
  ({ environment }: { environment: Surroundings; services: Services }) => new Network(environment),
);
