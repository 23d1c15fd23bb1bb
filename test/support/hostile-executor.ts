import { deepStrictEqual } from 'node:assert';
import { decode, encode } from '../../src/engine/encoding.js';
import { asGeoframesError } from '../../src/engine/errors.js';
import { runTask } from '../../src/engine/run-task.js';
import type { Executor, TaskRegistry } from '../../src/engine/task.js';
import { packCall, packResult, unpackCall, unpackResult } from '../../src/engine/wire.js';
import { registry as allTasks } from '../../src/registry.js';
import { seededRandom } from './random.js';

/**
 * Does to tasks what a cluster may do: serializes them, runs them out of order, and runs each
 * twice. It fails if the two runs differ or if a task changes its input.
 */
export function hostileExecutor(seed = 1, registry: TaskRegistry = allTasks): Executor {
  const random = seededRandom(seed);
  const waiting: (() => Promise<void>)[] = [];
  let draining = false;

  async function drain() {
    draining = true;
    while (waiting.length > 0) {
      await new Promise(setImmediate);
      await waiting.splice(Math.floor(random() * waiting.length), 1)[0]();
    }
    draining = false;
  }

  async function runTwice(call) {
    const sent = encode(packCall(call, []));
    const received = sent.slice();
    const attempt = async () =>
      encode(packResult(await runTask(registry, unpackCall(decode(received))), []));
    const first = unpackResult(decode(await attempt()));
    const second = unpackResult(decode(await attempt()));
    const content = ({ summary, outputs }) => [
      summary,
      outputs.map(({ key, payload }) => [key, decode(payload.encoded)]),
    ];
    deepStrictEqual(content(second), content(first), `${call.steps[0].task} is not repeatable`);
    deepStrictEqual(received, sent, `${call.steps[0].task} changed its input`);
    return second;
  }

  return {
    parallelism: 3,
    run: (call) =>
      new Promise((resolve, reject) => {
        waiting.push(() => runTwice(call).then(resolve, (e) => reject(asGeoframesError(e))));
        if (!draining) void drain();
      }),
  };
}
