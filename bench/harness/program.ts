// The inside of a measured program.
import { readFileSync } from 'node:fs';

export function readRequest<Request>(): Request {
  return JSON.parse(readFileSync(0, 'utf8')) as Request;
}

/** Times `work`, then prints the run with the answer that `summarize` makes of its result. */
export async function timed<Result>(
  work: () => Promise<Result>,
  summarize: (result: Result) => unknown,
): Promise<void> {
  const start = performance.now();
  const result = await work();
  const seconds = (performance.now() - start) / 1000;
  const megabytes = process.resourceUsage().maxRSS / 1024;
  console.log(JSON.stringify({ seconds, megabytes, answer: await summarize(result) }));
}
