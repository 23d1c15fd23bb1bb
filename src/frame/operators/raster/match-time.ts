import { GeoframesError } from '../../../engine/errors.js';
import { timeColumnsOf, type TimeMatch } from '../../../raster/raptor/match-time.js';
import { DAY_MS } from '../../../table/dates.js';
import { requireField } from '../../../table/schema.js';
import type { Bound } from '../../plan.js';
import { hasTimes } from './groups.js';

export function requireTimes(raster: Bound, verb: string, option: string): void {
  if (hasTimes(raster.schema)) return;
  const message = `${verb}: \`${option}\` needs times. Read the raster with the option \`time\`.`;
  throw new GeoframesError('INVALID_ARGUMENT', message);
}

export function checkTimeMatch(
  match: TimeMatch | undefined,
  [zones, raster]: readonly Bound[],
  verb: string,
): void {
  if (match) requireTimes(raster, verb, 'matchTime');
  for (const name of timeColumnsOf(match)) {
    const { type } = requireField(zones.schema, name, `${verb}, option \`matchTime\``);
    if (type === 'date' || type === 'string') continue;
    throw new GeoframesError(
      'TYPE_MISMATCH',
      `${verb}: \`matchTime\` needs dates, but the column '${name}' holds ${type} values.`,
    );
  }
}

export function describeTimeMatch(match: TimeMatch): string {
  return match.kind === 'range'
    ? `times from '${match.from}' to '${match.to}'`
    : `the time nearest to '${match.column}' within ${match.tolerance / DAY_MS} days`;
}
