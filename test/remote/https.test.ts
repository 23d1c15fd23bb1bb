import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ALL, failureOf, noiseScene, sumOf } from '../network/scene.js';
import { isolatedRemote, sendFile } from '../network/server.js';
import { temporaryFiles } from '../support/files.js';

const cache = isolatedRemote();
const file = temporaryFiles();
const { bytes, sumIn } = noiseScene();
let server, url;

beforeAll(async () => {
  const [key, cert] = [file('key.pem'), file('cert.pem')];
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1
    -subj /CN=test -addext subjectAltName=IP:127.0.0.1`.split(/\s+/);
  execFileSync('openssl', [...request, '-keyout', key, '-out', cert], { stdio: 'ignore' });
  server = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, (asked, response) =>
    sendFile(Object.assign(asked, { entry: {} }), response, bytes),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url = `https://127.0.0.1:${server.address().port}/scene.tif`;
});

afterAll(() => {
  server.closeAllConnections();
  server.close();
});

test('a certificate that nobody vouches for fails at once, and says what to do', async () => {
  const { code, message } = await failureOf(sumOf(`${url}?sig=hunter2`));
  expect(code).toBe('IO_ERROR');
  expect(message).toContain(`Cannot read ${url}: self-signed certificate`);
  expect(message).toContain('NODE_EXTRA_CA_CERTS');
});

test('every thread trusts the certificates of NODE_EXTRA_CA_CERTS', async () => {
  const program = `
    import { configure, RasterFrame } from 'geoframes';
    configure({ threads: 3, cache: { dir: ${JSON.stringify(cache.dir)} } });
    const [{ sum }] = await RasterFrame.read(Array(100).fill('${url}')).stats(['sum']).toRows();
    process.stdout.write(String(sum));`;
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: file('cert.pem') };
  const flags = ['--input-type=module', '-e', program];
  const { stdout } = await promisify(execFile)(process.execPath, flags, { env });
  expect(Number(stdout)).toBe(100 * sumIn(ALL));
});
