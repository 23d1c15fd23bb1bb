// The names of the cache's files. Nothing else in its folder is read or removed.
import { readlinkSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import type { Span } from '../spans.js';

export const SHELF_NAME: RegExp = /^[0-9a-f]{32}-\d+$/;
export const NOTE_NAME: RegExp = /^[0-9a-f]{32}\.note$/;
const SPAN_NAME = /^(\d+)-(\d+)(?:\.([0-9a-f]+)-(\d+)-\w+\.part)?$/;

/** The owner of a draft touches it this often, and after a longer silence is taken for dead. */
export const HEARTBEAT_MILLISECONDS = 1000;
const ABANDONED_MILLISECONDS = 5000;

const host = Buffer.from(hostname()).toString('hex').slice(-24) || '0';

/** On Linux a thread has an id like a process's, so the drafts of a stopped worker are void at once. */
function ownId(): number {
  try {
    const [pid, , thread] = readlinkSync('/proc/thread-self').split('/').map(Number);
    return pid === process.pid ? thread : process.pid;
  } catch {
    return process.pid;
  }
}

const ownName = `${host}-${ownId()}`;

export interface ShelfFile extends Span {
  readonly name: string;
  /** Who is still to fill it, if it is a draft. */
  readonly owner?: { readonly host: string; readonly pid: number };
}

export const entryName = ({ start, end }: Span): string => `${start}-${end}`;

export function draftName(span: Span): string {
  return `${entryName(span)}.${ownName}-${Math.random().toString(36).slice(2)}0.part`;
}

export function parseName(name: string): ShelfFile | undefined {
  const match = SPAN_NAME.exec(name);
  if (!match) return undefined;
  const owner = match[3] ? { host: match[3], pid: Number(match[4]) } : undefined;
  return { name, start: Number(match[1]), end: Number(match[2]), owner };
}

/** A wrong yes costs only a second download. */
export function isAbandoned({ owner }: ShelfFile, path: string): boolean {
  try {
    // Signal 0 is not sent: it only asks whether the process exists.
    if (owner?.host === host) process.kill(owner.pid, 0);
    return Math.abs(Date.now() - statSync(path).mtimeMs) > ABANDONED_MILLISECONDS;
  } catch {
    return true;
  }
}
