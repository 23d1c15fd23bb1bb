import { readFileSync } from 'node:fs';
import { decode, estimateBytes } from './encoding.js';

/** Where a chunk is: live on this thread, encoded, or encoded in a file. */
export type Payload<Data = unknown> =
  { readonly value: Data } | { readonly encoded: Uint8Array } | { readonly file: string };

/** The driver's reference to a chunk. Only executors look at the payload. */
export interface Handle<Data = unknown> {
  readonly key: number;
  /** The chunk's `rowCount`, if it has one, else 0. */
  readonly rows: number;
  readonly bytes: number;
  readonly payload: Payload<Data>;
  /** Many tasks will read it, so an executor should move it only once. */
  readonly broadcast?: boolean;
}

/** Makes a chunk of the driver's own available to tasks. */
export function toHandle<Data>(value: Data, key: number = 0): Handle<Data> {
  const rows = (value as { rowCount?: number } | null)?.rowCount ?? 0;
  return { key, rows, bytes: estimateBytes(value), payload: { value } };
}

export function broadcast<Data>(handle: Handle<Data>): Handle<Data> {
  return { ...handle, broadcast: true };
}

export function loadPayload<Data>(payload: Payload<Data>): Data {
  if ('value' in payload) return payload.value;
  return decode<Data>('encoded' in payload ? payload.encoded : readFileSync(payload.file));
}
