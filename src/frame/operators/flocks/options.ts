// The options and rows of findFlocks and findDisks.
import {
  checkChoice,
  checkOptions,
  checkPositiveInteger,
  checkText,
  invalidArgument,
} from '../../../engine/arguments.js';
import type { FlockQuery } from '../../../flocks/model.js';

/** The options of `findDisks`. */
export interface DiskOptions<Id extends string = string, Time extends string = string> {
  /** The column that tells objects apart: numbers or text. */
  readonly id: Id;
  /** The column of times: dates, ISO 8601 text or numbers. */
  readonly time: Time;
  /** The width of the disk that a group must fit in, edge included: metres, or units with no CRS. */
  readonly diameter: number;
  /** The fewest objects in a group. */
  readonly minSize: number;
  /** Interpolates tracks to multiples of this: seconds, or the unit of numeric times. */
  readonly step?: number;
  /** The longest silence to interpolate across, in the unit of `step`. Default: ten steps. */
  readonly maxGap?: number;
  /**
   * Stops a search that explodes: the most members and path vertices in the answer, and the most
   * members in the pairs or groups of one place and instant. Default: 20,000,000.
   */
  readonly maxEntries?: number;
}

/** The options of `findFlocks`. */
export interface FlockOptions<
  Id extends string = string,
  Time extends string = string,
> extends DiskOptions<Id, Time> {
  /** The fewest consecutive instants that a flock lasts. */
  readonly minSteps: number;
  /** Leaves out flocks that never get this many metres from where they began. */
  readonly minDistance?: number;
  /**
   * `'maximal'` (default): each flock that no other contains in both members and time.
   * `'windows'`: for each run of exactly `minSteps` instants, the sets maximal in members.
   */
  readonly report?: 'maximal' | 'windows';
}

type MemberOf<Value> = unknown extends Value ? string | number | bigint : NonNullable<Value>;
type TimeOf<Value> = unknown extends Value
  ? Date | number
  : NonNullable<Value> extends number
    ? number
    : Date;

/** A row of `findDisks`, given the types of the id and time columns. */
export type DiskRow<Id = unknown, Time = unknown> = {
  members: MemberOf<Id>[];
  size: number;
  time: TimeOf<Time>;
};

/** A row of `findFlocks`, given the types of the id and time columns. */
export type FlockRow<Id = unknown, Time = unknown> = {
  members: MemberOf<Id>[];
  size: number;
  start: TimeOf<Time>;
  end: TimeOf<Time>;
  steps: number;
  distance: number;
};

const DEFAULT_MAX_ENTRIES = 20_000_000;
const DISK_OPTIONS = ['id', 'time', 'diameter', 'minSize', 'step', 'maxGap', 'maxEntries'];

/** Squares of distances must neither overflow nor vanish. */
function checkExtent(what: string, given: unknown): number {
  if (typeof given === 'number' && given >= 1e-100 && given <= 1e100) return given;
  throw invalidArgument(what, 'a finite number above 0', given);
}

function checkNotNegative(what: string, given: unknown): number {
  if (typeof given === 'number' && given >= 0) return given;
  throw invalidArgument(what, 'a number, 0 or more', given);
}

function commonQuery(verb: FlockQuery['verb'], options: DiskOptions): FlockQuery {
  const { step, maxGap, maxEntries = DEFAULT_MAX_ENTRIES } = options;
  return {
    verb,
    id: checkText(`${verb}: id`, options.id),
    time: checkText(`${verb}: time`, options.time),
    diameter: checkExtent(`${verb}: diameter`, options.diameter),
    minSize: checkPositiveInteger(`${verb}: minSize`, options.minSize),
    step: step === undefined ? undefined : checkExtent(`${verb}: step`, step),
    maxGap: maxGap === undefined ? undefined : checkNotNegative(`${verb}: maxGap`, maxGap),
    maxEntries:
      maxEntries === Infinity ? Infinity : checkPositiveInteger(`${verb}: maxEntries`, maxEntries),
    minSteps: 1,
    minDistance: 0,
    report: 'windows',
  };
}

/** Disks are the flocks of windows one instant long. */
export function diskQuery(options: DiskOptions): FlockQuery {
  checkOptions('findDisks', options, DISK_OPTIONS);
  return commonQuery('findDisks', options);
}

export function flockQuery(options: FlockOptions): FlockQuery {
  checkOptions('findFlocks', options, [...DISK_OPTIONS, 'minSteps', 'minDistance', 'report']);
  return {
    ...commonQuery('findFlocks', options),
    minSteps: checkPositiveInteger('findFlocks: minSteps', options.minSteps),
    minDistance: checkNotNegative('findFlocks: minDistance', options.minDistance ?? 0),
    report: checkChoice('findFlocks: report', options.report ?? 'maximal', ['maximal', 'windows']),
  };
}
