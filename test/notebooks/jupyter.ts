import { execFile } from 'node:child_process';
import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { temporaryFiles } from '../support/files.js';

const cache = process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache');
export const JUPYTER = join(
  process.env.GEOFRAMES_PEERS ?? join(cache, 'geoframes-peers'),
  'jupyter',
);
if (!existsSync(join(JUPYTER, '.complete')))
  throw new Error('Run scripts/install-notebooks.sh first.');

/** A user's project, with geoframes and the packages of data installed. */
export function project() {
  const file = temporaryFiles();
  symlinkSync(resolve('.'), file('node_modules/geoframes'));
  for (const name of ['us-atlas', 'vega-datasets', 'world-atlas']) {
    symlinkSync(resolve('node_modules', name), file(`node_modules/${name}`));
  }
  return file;
}

/** Runs a notebook in the tslab kernel, and gives the outputs of each cell of code. */
export async function execute(path, ...flags) {
  const args = ['--inplace', '--timeout=100', ...flags, path];
  await promisify(execFile)(join(JUPYTER, 'bin/jupyter-execute'), args, { cwd: dirname(path) });
  const joined = (text) => [text].flat().join('');
  return JSON.parse(readFileSync(path, 'utf8'))
    .cells.filter((cell) => cell.cell_type === 'code')
    .map(({ outputs }) => {
      const displays = (type) =>
        outputs.flatMap(({ data }) => (data?.[type] ? [joined(data[type])] : []));
      const stream = (name) =>
        outputs.map((each) => (each.name === name ? joined(each.text) : '')).join('');
      return {
        html: displays('text/html').filter(Boolean),
        pngs: displays('image/png').map((text) => Buffer.from(text, 'base64')),
        stdout: stream('stdout'),
        stderr: stream('stderr'),
      };
    });
}
