/**
 * The one way out, for every process and thread. A proxy in the process's own variables is the only route. Else
 * the system's and the noted ones are tried before a direct connection, since a laptop changes networks.
 */
import type { SecureContext } from 'node:tls';
import { Agent, EnvHttpProxyAgent, fetch, Pool, type Dispatcher } from 'undici';
import type { Fetch } from '../runtime';
import { defineService, type Services } from '../services';
import { isBypassed } from './bypass';
import { trustedAuthorities } from './certificates';
import { isLoopback } from './loopback';
import {
  bypassInVariables,
  noteVariables,
  proxyInVariables,
  readNoted,
  type Proxy,
  type Surroundings,
} from './noted-settings';
import { findObstacle, ProxyForbids, proxyRefused, ProxyUnreachable, unreadableProxy } from './obstacles';
import { readSystemProxy } from './system-proxy';

const SETTINGS_KEPT_MS = 600_000;
/** As long as undici waits for a connection. */
const TUNNEL_TIMEOUT_MS = 10_000;
/** Each caller ends a silent request itself, and a long upload may take more than undici's five minutes. */
const NO_TIMEOUTS = { headersTimeout: 0, bodyTimeout: 0 };

interface Route {
  /** The proxy's, or empty for a direct connection. */
  address: string;
  bypass: string;
  dispatcher: Dispatcher;
  /** The system's settings name this proxy now, so what it forbids is not tried by another way. */
  isBinding?: boolean;
}

interface Routes {
  direct: Route;
  inOrder: Route[];
}

/** Tells the proxy's own failures from those of what lies behind it. */
function openTunnels(origin: URL, options: object): Dispatcher {
  const pool = new Pool(origin, { ...options, headersTimeout: TUNNEL_TIMEOUT_MS });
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

/** Undefined if its address cannot be read. */
function routeThrough({ https, http, bypass }: Proxy, secureContext: SecureContext): Route | undefined {
  const options = {
    ...NO_TIMEOUTS,
    httpsProxy: https,
    httpProxy: http,
    noProxy: bypass,
    connect: { secureContext },
    // Given this, undici would speak TLS to a SOCKS proxy.
    proxyTls: https.startsWith('socks') ? undefined : { secureContext },
    // Proxies allow tunnels to port 443 only.
    proxyTunnel: false,
    clientFactory: openTunnels,
  };
  try {
    return { address: https, bypass, dispatcher: new EnvHttpProxyAgent(options) };
  } catch {
    return undefined;
  }
}

const directRoute = (secureContext?: SecureContext): Route => ({
  address: '',
  bypass: '',
  dispatcher: new Agent({ ...NO_TIMEOUTS, connect: { secureContext } }),
});

async function findRoutes(surroundings: Surroundings): Promise<Routes> {
  const { home, variables } = surroundings;
  noteVariables(surroundings);
  const secureContext = trustedAuthorities(surroundings);
  const direct = directRoute(secureContext);
  const own = proxyInVariables(variables);
  if (own) {
    const route = routeThrough(own, secureContext);
    if (!route) throw unreadableProxy();
    return { direct, inOrder: [route] };
  }
  const system = await readSystemProxy(variables);
  const { from_variables, from_app } = readNoted(home);
  const inOrder: Route[] = [];
  for (const proxy of [system, from_variables, from_app]) {
    if (!proxy || inOrder.some(({ address }) => address === proxy.https)) continue;
    const bypass = [proxy.bypass, bypassInVariables(variables)].filter(Boolean).join();
    const route = routeThrough({ ...proxy, bypass }, secureContext);
    if (route) inOrder.push({ ...route, isBinding: proxy === system });
  }
  return { direct, inOrder: [...inOrder, direct] };
}

export class Network {
  private found: { atMs: number; routes: Promise<Routes> } | undefined;
  /** By origin, so that a proxy that is gone is waited for once, until the settings are read again. */
  private readonly lastWorking = new Map<string, string>();
  /** Needs no settings and no certificates, which take time to read. */
  private readonly plain = directRoute();

  constructor(private readonly surroundings: Surroundings) {}

  /** Give it only requests that may be repeated. `findObstacle` reads what it throws. */
  readonly fetch: Fetch = async (url, request) => {
    const target = new URL(url);
    const errors: unknown[] = [];
    for (const { address, dispatcher, isBinding } of await this.routesTo(target)) {
      try {
        const response = await fetch(url, { ...request, dispatcher });
        if (response.ok) this.lastWorking.set(target.origin, address);
        else this.lastWorking.delete(target.origin);
        return response as Response;
      } catch (error) {
        errors.push(error);
        if (request.signal.aborted || (isBinding && findObstacle(error) instanceof ProxyForbids)) break;
      }
    }
    this.found = undefined;
    const says = (error: unknown): boolean => {
      const obstacle = findObstacle(error);
      return !!obstacle && !(obstacle instanceof ProxyUnreachable);
    };
    throw errors.find(says) ?? errors.at(-1);
  };

  /** What is meant for this machine stays here: a proxy would see the token, and take the address for its own. */
  private async routesTo({ protocol, hostname, origin }: URL): Promise<Route[]> {
    if (isLoopback(hostname)) return [protocol === 'http:' ? this.plain : (await this.routes()).direct];
    const { direct, inOrder } = await this.routes();
    const routes = new Set(inOrder.map((route) => (isBypassed(hostname, route.bypass) ? direct : route)));
    const isFirst = ({ address }: Route): number => Number(address === this.lastWorking.get(origin));
    return [...routes].toSorted((a, b) => isFirst(b) - isFirst(a));
  }

  /** Earlier ones need no closing: an idle connection ends by itself, and keeps no process alive. */
  private routes(): Promise<Routes> {
    if (!this.found || Math.abs(Date.now() - this.found.atMs) > SETTINGS_KEPT_MS) {
      this.found = { atMs: Date.now(), routes: findRoutes(this.surroundings) };
      this.lastWorking.clear();
    }
    return this.found.routes;
  }
}

export const networkOf = defineService(
  ({ environment }: { environment: Surroundings; services: Services }) => new Network(environment),
);
