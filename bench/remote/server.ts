// Serves files from memory on loopback, each answer after a delay, and counts what it sends.
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename } from 'node:path';

const [portFile, delay, ...paths] = process.argv.slice(2);
const files = new Map(paths.map((path) => [`/${basename(path)}`, readFileSync(path)]));
const ETAG = '"1"';
let sent = { requests: 0, bytes: 0 };

const server = createServer(({ url, method, headers }, response) => {
  if (url === '/sent') {
    response.end(JSON.stringify(sent));
    sent = { requests: 0, bytes: 0 };
    return;
  }
  sent.requests++;
  setTimeout(() => {
    const file = files.get(url!);
    if (!file) return response.writeHead(404).end();
    if (headers['if-none-match'] === ETAG) return response.writeHead(304, { etag: ETAG }).end();
    const range = /^bytes=(\d+)-(\d+)$/.exec(headers.range ?? '');
    const start = range ? Number(range[1]) : 0;
    const body = file.subarray(start, range ? Number(range[2]) + 1 : undefined);
    response.writeHead(range ? 206 : 200, {
      etag: ETAG,
      'accept-ranges': 'bytes',
      'content-length': body.length,
      ...(range && { 'content-range': `bytes ${start}-${start + body.length - 1}/${file.length}` }),
    });
    if (method !== 'HEAD') sent.bytes += body.length;
    response.end(method === 'HEAD' ? undefined : body);
  }, Number(delay));
});

server.listen(0, '127.0.0.1', () => {
  writeFileSync(`${portFile}.draft`, String((server.address() as AddressInfo).port));
  renameSync(`${portFile}.draft`, portFile);
});
// It ends with the process that started it.
process.stdin.resume().on('end', () => process.exit());
