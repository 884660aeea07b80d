import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { onTestFinished, vi } from 'vitest';
import { tempFolder } from '../support/home';

export const hasSecretService =
  process.platform === 'linux' &&
  ['dbus-daemon', 'gnome-keyring-daemon'].every((program) => !spawnSync(program, ['--version']).error);

/** GNOME's keyring on a session bus of the test's own. When it asks for its password, nobody answers. */
export async function startSecretService() {
  const folder = tempFolder();
  const socket = join(folder, 'bus');
  mkdirSync(join(folder, 'services'));
  writeFileSync(
    join(folder, 'services/org.gnome.keyring.SystemPrompter.service'),
    `[D-BUS Service]\nName=org.gnome.keyring.SystemPrompter\nExec=/bin/sh -c "touch ${folder}/asked; exec sleep 600"\n`,
  );
  writeFileSync(
    join(folder, 'bus.conf'),
    `<busconfig><type>session</type><listen>unix:path=${socket}</listen><servicedir>${folder}/services</servicedir>
     <policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>`,
  );
  const variables = { DBUS_SESSION_BUS_ADDRESS: `unix:path=${socket}` };
  const env = { PATH: process.env.PATH, HOME: folder, XDG_RUNTIME_DIR: folder, ...variables };
  function start(program: string, args: string[]) {
    const child = spawn(program, args, { env, detached: true, stdio: ['pipe', 'pipe', 'ignore'] });
    const exited = once(child, 'exit');
    onTestFinished(async () => {
      // Its group, which holds what the bus has started.
      if (child.exitCode === null) process.kill(-child.pid!, 'SIGKILL');
      await exited;
    });
    return child;
  }
  const send = (...args: string[]) =>
    execFileSync('dbus-send', ['--session', '--print-reply', '--dest=org.freedesktop.secrets', ...args], {
      env,
      encoding: 'utf8',
      stdio: 'pipe',
    });
  const ask = (method: string, argument: string) =>
    send('/org/freedesktop/secrets', `org.freedesktop.Secret.Service.${method}`, argument);

  const bus = start('dbus-daemon', [`--config-file=${folder}/bus.conf`, '--nofork', '--print-address']);
  await once(createInterface(bus.stdout), 'line');
  start('gnome-keyring-daemon', ['--foreground', '--unlock', '--components=secrets']).stdin.end('password');
  await vi.waitFor(() => ask('ReadAlias', 'string:default').match(/login/)!.length, { timeout: 30_000 });
  return {
    folder,
    variables,
    countEntries: () =>
      ask('SearchItems', 'dict:string:string:service,Loci sync').split('object path').length - 1,
    lock: () => ask('Lock', 'array:objpath:/org/freedesktop/secrets/collection/login'),
  };
}
