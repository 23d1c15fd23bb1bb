// Runs the programs that tests and benchmarks compare with.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export type Peer = 'gdal' | 'exactextract' | 'rasterstats' | 'spark';

let peersFolder: string | undefined;

export function environmentOf(peer: Peer): string {
  const installer = fileURLToPath(new URL('install-peers.sh', import.meta.url));
  peersFolder ??= execFileSync('bash', [installer], { encoding: 'utf8' }).trim();
  return join(peersFolder, peer);
}

export interface PeerOptions {
  readonly input?: string;
  readonly env?: Readonly<Record<string, string>>;
}

/** Runs a program of the peer's environment and returns what it prints. */
export function runPeer(
  peer: Peer,
  program: string,
  args: readonly string[],
  { input, env }: PeerOptions = {},
): string {
  const prefix = environmentOf(peer);
  return execFileSync(join(prefix, 'bin', program), args, {
    input,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
    stdio: 'pipe',
    env: {
      ...process.env,
      PROJ_DATA: join(prefix, 'share/proj'),
      GDAL_DATA: join(prefix, 'share/gdal'),
      PROJ_NETWORK: 'OFF',
      ...env,
    },
  });
}

/** Runs a Python script that reads a JSON request on standard input and prints a JSON answer. */
export function askPython<Answer>(peer: Peer, script: URL, request: unknown): Answer {
  const input = JSON.stringify(request);
  return JSON.parse(runPeer(peer, 'python', [fileURLToPath(script)], { input })) as Answer;
}
