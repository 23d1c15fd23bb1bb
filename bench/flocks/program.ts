// One measured search, by us or by the baseline, from fixes in memory to rows in memory.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { configure, VectorFrame, type RunOptions } from 'geoframes';
import { readRequest, timed } from '../harness/program.js';
import { bfeDisks, bfeFlocks, type Fix } from './bfe.js';

export interface Job {
  /** Doubles: id, t, x and y of each fix. */
  readonly file: string;
  /** How many of the file's instants to use. */
  readonly instants: number;
  readonly diameter: number;
  readonly find: 'disks' | 'windows' | 'maximal';
  /** The join of the baseline, if that is what to measure. */
  readonly baseline?: 'textbook' | 'indexed';
  /** Whether to make paths, which the baseline does not. */
  readonly paths?: boolean;
  readonly threads?: number;
  /** Whether a second process does the same job at the same time. */
  readonly twin?: boolean;
  /** Whether to take the rows in batches and drop them, as a writer would. */
  readonly streamed?: boolean;
  /** Whether to place the fixes in longitude and latitude. */
  readonly geographic?: boolean;
}

export interface Answer {
  rows: number;
  /** If streamed: the most that resident memory grew, as seen after each task. */
  addedMegabytes?: number;
  /** Of every row's members and start, whatever the order of the rows. */
  checksum: number;
}

interface Found {
  readonly members: readonly number[];
  readonly start?: number;
}

interface Rows {
  toRows(): Promise<Found[]>;
  batches(options: RunOptions): AsyncIterable<Found[]>;
}

const [MIN_SIZE, MIN_STEPS] = [3, 3];
const job = readRequest<Job>();

function readFixes(): Fix[] {
  const { buffer, byteOffset, length } = readFileSync(job.file);
  const numbers = new Float64Array(buffer, byteOffset, length / 8);
  const fixes: Fix[] = [];
  for (let i = 0; i < numbers.length && numbers[i + 1] < job.instants; i += 4) {
    const x = job.geographic ? 10 + numbers[i + 2] / 71_696 : numbers[i + 2];
    const y = job.geographic ? 50 + numbers[i + 3] / 111_229 : numbers[i + 3];
    fixes.push({ id: numbers[i] | 0, t: numbers[i + 1] | 0, x, y });
  }
  return fixes;
}

/** So that the garbage of loading the fixes is not collected on the search's time. */
function collectGarbage(): void {
  setFlagsFromString('--expose-gc');
  (runInNewContext('gc') as () => void)();
}

function tally(found: readonly Found[], answer: Answer = { rows: 0, checksum: 0 }): Answer {
  for (const { members, start = 0 } of found) {
    const hash = members.reduce((sum, id) => Math.imul(sum ^ (sum >>> 15) ^ id, 0x735a2d97), start);
    answer.checksum = (answer.checksum + hash) | 0;
    answer.rows++;
  }
  return answer;
}

async function measureBaseline(): Promise<void> {
  const fixes = readFixes();
  const search = (): readonly Found[] =>
    job.find === 'disks'
      ? bfeDisks(fixes, job.diameter, MIN_SIZE).map((members) => ({ members }))
      : bfeFlocks(fixes, job.diameter, MIN_SIZE, MIN_STEPS, job.baseline);
  collectGarbage();
  await timed(() => Promise.resolve(search()), tally);
}

async function measureOurs(): Promise<void> {
  configure({ threads: job.threads });
  const frame = VectorFrame.fromRows(readFixes(), {
    x: 'x',
    y: 'y',
    crs: job.geographic ? 4326 : undefined,
  });
  const options = {
    id: 'id',
    time: 't',
    diameter: job.diameter,
    minSize: MIN_SIZE,
    maxEntries: Infinity,
  } as const;
  const disks = frame.findDisks(options).select('members');
  const report = job.find === 'windows' ? 'windows' : 'maximal';
  const flocks = frame.findFlocks({ ...options, minSteps: MIN_STEPS, report });
  const bare =
    job.find === 'disks'
      ? disks.drop('geometry')
      : flocks.select('members', 'start').drop('geometry');
  const found: Rows = job.paths ? flocks : bare;
  collectGarbage();
  if (!job.streamed) return timed<readonly Found[]>(() => found.toRows(), tally);
  // Freed pages go back to the system a little later.
  await setTimeout(500);
  const before = process.memoryUsage.rss();
  const answer = { ...tally([]), addedMegabytes: 0 };
  const onProgress = (): void => {
    answer.addedMegabytes = Math.max(
      answer.addedMegabytes,
      (process.memoryUsage.rss() - before) / 2 ** 20,
    );
  };
  const drain = async (): Promise<void> => {
    for await (const batch of found.batches({ onProgress })) tally(batch, answer);
  };
  await timed(drain, () => answer);
}

if (job.twin) {
  const twin = spawn(process.execPath, [process.argv[1]], { stdio: ['pipe', 'ignore', 'inherit'] });
  await new Promise<void>((resolve) =>
    twin.stdin.end(JSON.stringify({ ...job, twin: false }), resolve),
  );
}
await (job.baseline ? measureBaseline() : measureOurs());
