import {
  inputsFrom,
  PIXEL_COLUMNS,
  type MatchColumn,
} from '../../../raster/raptor/matches/columns.js';
import { matchRows, type MatchQuery } from '../../../raster/raptor/matches/driver.js';
import { timeColumnsOf, type TimeMatch } from '../../../raster/raptor/match-time.js';
import { checkCrsPair } from '../../../raster/raptor/route-all.js';
import type { Rule } from '../../../raster/raptor/runs/rule.js';
import { bandsOf, CRS, EXTENT, TIME } from '../../../raster/scene-set.js';
import { findField, unclashedName, type Field } from '../../../table/schema.js';
import { crsOf, GEOMETRY } from '../../../vector/geometry/column.js';
import type { Bound, Execution, Operator } from '../../plan.js';
import { checkTimeMatch, describeTimeMatch } from './match-time.js';
import { requireBands, scenesOf } from './scenes.js';

export interface JoinArgs {
  readonly rule: Rule;
  readonly how: 'inner' | 'left';
  readonly timeMatch: TimeMatch | undefined;
}

export interface BoundJoin extends JoinArgs {
  readonly columns: readonly MatchColumn[];
}

/** Every band stays, since a pixel has a row if any band has a value there. */
function rasterNeeds(columns: readonly MatchColumn[], raster: Bound): string[] {
  const time = findField(raster.schema, TIME) ? [TIME] : [];
  return [...new Set([...time, ...inputsFrom(columns, 'scene'), ...bandsOf(raster.schema)])];
}

export function joinNeeds({ columns, timeMatch }: BoundJoin, raster: Bound): string[][] {
  return [
    [GEOMETRY, ...inputsFrom(columns, 'zone'), ...timeColumnsOf(timeMatch)],
    rasterNeeds(columns, raster),
  ];
}

export async function toMatchQuery(
  { rule, columns, timeMatch }: BoundJoin,
  [zones, rasterNode]: readonly Bound[],
  execution: Execution,
): Promise<MatchQuery> {
  const raster = await scenesOf(rasterNode, execution, rasterNeeds(columns, rasterNode));
  const crs = crsOf(zones.schema);
  checkCrsPair(crs, raster.scenes, 'raptorJoin');
  return {
    zones: { partitions: await execution.partitions(zones), crs },
    raster,
    rule,
    columns,
    timeMatch,
  };
}

export const operator: Operator<JoinArgs, BoundJoin> = {
  bind(args, [zones, raster]) {
    checkTimeMatch(args.timeMatch, [zones, raster], 'raptorJoin');
    const columns: MatchColumn[] = [];
    const schema: Field[] = [];
    const taken = new Set<string>();
    const add = (column: MatchColumn, field: Omit<Field, 'name'> = { type: 'number' }): void => {
      const name = unclashedName(column.name, taken, 2);
      taken.add(name);
      columns.push({ ...column, name });
      schema.push({ ...field, name });
    };
    for (const field of zones.schema.filter(({ name }) => name !== GEOMETRY)) {
      add({ from: 'zone', input: field.name, name: field.name }, field);
    }
    add({ from: 'zoneIndex', name: 'zoneIndex' }, { type: 'number', integer: true });
    for (const field of raster.schema) {
      if (field.type === 'tile' || field.name === CRS || field.name === EXTENT) continue;
      add({ from: 'scene', input: field.name, name: field.name }, field);
    }
    for (const name of PIXEL_COLUMNS) {
      add(
        { from: name, name },
        { type: 'number', integer: name === 'pixelCol' || name === 'pixelRow' },
      );
    }
    for (const name of requireBands(raster, 'raptorJoin')) add({ from: 'band', input: name, name });
    if (args.rule === 'fraction') add({ from: 'coverage', name: 'coverage' });
    return { args: { ...args, columns }, schema };
  },

  describe: ({ args: { how, rule, timeMatch } }) =>
    `raptorJoin ${how}, rule '${rule}'${timeMatch ? `, ${describeTimeMatch(timeMatch)}` : ''}`,

  prune({ args, inputs }, wanted) {
    const pruned = { ...args, columns: args.columns.filter(({ name }) => wanted.has(name)) };
    return { args: pruned, inputs: joinNeeds(pruned, inputs[1]) };
  },

  filterInput({ args: { columns, how, timeMatch } }, names) {
    const allFrom = (from: MatchColumn['from']): boolean =>
      names.every((name) =>
        columns.some((c) => c.from === from && c.name === name && 'input' in c && c.input === name),
      );
    // Filtering the zones first would number them differently.
    if (allFrom('zone') && !columns.some(({ from }) => from === 'zoneIndex')) return 0;
    // With fewer scenes, another could be the nearest.
    return allFrom('scene') && how === 'inner' && timeMatch?.kind !== 'nearest' ? 1 : undefined;
  },

  async run({ args, schema, inputs }, execution) {
    const query = await toMatchQuery(args, inputs, execution);
    return matchRows(execution.job, query, args.how === 'left' ? schema : undefined);
  },
};
