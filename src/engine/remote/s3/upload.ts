// An object appears only when its upload is complete, so a failure leaves the old one as it was.
import { createHash } from 'node:crypto';
import type { Pieces } from '../../atomic-write.js';
import { GeoframesError } from '../../errors.js';
import { bodyText } from '../connection.js';
import { request, type Ask } from '../request.js';
import { currentSession, Session } from '../session.js';
import type { Target } from '../target.js';
import { s3Target } from './target.js';
import { elementTexts, escapeXml, LONGEST_XML } from './xml.js';

const FIRST_PART_BYTES = 2 ** 23;
/** Parts grow, since an object may have only 10,000. */
const PARTS_PER_DOUBLING = 1000;
const PARTS_AT_ONCE = 4;
const CLEAN_UP_MILLISECONDS = 5000;

/** At least one part; all but the last have the full size. */
async function* partsOf(pieces: Pieces): AsyncGenerator<{ body: Buffer; isLast: boolean }, void> {
  let held: Uint8Array[] = [];
  let [length, count] = [0, 0];
  for await (const piece of pieces) {
    let rest = typeof piece === 'string' ? Buffer.from(piece) : piece;
    for (;;) {
      const room = FIRST_PART_BYTES * 2 ** Math.floor(count / PARTS_PER_DOUBLING) - length;
      if (rest.length <= room) break;
      yield { body: Buffer.concat([...held, rest.subarray(0, room)]), isLast: false };
      [held, length, rest] = [[], 0, rest.subarray(room)];
      count++;
    }
    // A copy, since the writer may use its buffer again.
    held.push(Buffer.from(rest));
    length += rest.length;
  }
  yield { body: Buffer.concat(held), isLast: true };
}

function send(session: Session, target: Target, ask: Ask): Promise<{ etag: string; xml: string }> {
  return request(
    session,
    target,
    () => ask,
    async (response) => {
      const xml = await bodyText(response, LONGEST_XML, `The answer to writing ${target.name}`);
      // Completing an upload can fail after the status has gone out.
      if (xml.includes('<Error>')) throw new Error(elementTexts(xml, 'Code')[0]);
      return { etag: response.headers.etag ?? '', xml };
    },
  );
}

function put(body: Buffer, query?: Ask['query']): Ask {
  const headers = { 'content-md5': createHash('md5').update(body).digest('base64') };
  return { method: 'PUT', query, headers, body };
}

export async function removeFromS3(location: string): Promise<void> {
  const session = currentSession();
  await send(session, s3Target(session, location, 'remove'), { method: 'DELETE', accepts: [404] });
}

export async function uploadToS3(location: string, pieces: Pieces): Promise<void> {
  const session = currentSession();
  const target = s3Target(session, location, 'write');
  const sent: Promise<{ etag: string }>[] = [];
  let uploadId: string | undefined;
  try {
    for await (const { body, isLast } of partsOf(pieces)) {
      if (isLast && sent.length === 0) return void (await send(session, target, put(body)));
      if (uploadId === undefined) {
        const { xml } = await send(session, target, { method: 'POST', query: { uploads: '' } });
        uploadId = elementTexts(xml, 'UploadId').at(0);
        if (!uploadId)
          throw new GeoframesError(
            'IO_ERROR',
            `Cannot write ${location}: the server began no upload.`,
          );
      }
      await sent.at(-PARTS_AT_ONCE);
      const part = send(session, target, put(body, { partNumber: `${sent.length + 1}`, uploadId }));
      part.catch(() => undefined);
      sent.push(part);
    }
    const parts = (await Promise.all(sent)).map(
      ({ etag }, index) =>
        `<Part><PartNumber>${index + 1}</PartNumber><ETag>${escapeXml(etag)}</ETag></Part>`,
    );
    const body = `<CompleteMultipartUpload>${parts.join('')}</CompleteMultipartUpload>`;
    await send(session, target, { method: 'POST', query: { uploadId: uploadId! }, body });
  } catch (thrown) {
    if (uploadId) {
      // Parts that are left behind cost money. This goes on even if the query was cancelled.
      await Promise.allSettled(sent);
      const afterwards = new Session(session.context, AbortSignal.timeout(CLEAN_UP_MILLISECONDS));
      await send(afterwards, target, { method: 'DELETE', query: { uploadId } }).catch(
        () => undefined,
      );
    }
    throw thrown;
  }
}
