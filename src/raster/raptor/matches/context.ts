import { concatArrays, takeFrom } from '../../../engine/arrays.js';
import { numberColumn, takeColumn, type Column } from '../../../table/column.js';
import { columnOf, concatTables, type Table } from '../../../table/table.js';
import type { Block, RoutedZones } from '../scan/block.js';
import type { MatchColumn } from './columns.js';

export interface MatchSpec {
  readonly block: Block;
  /** A row for each scene of the block. */
  readonly catalog: Table;
  readonly columns: readonly MatchColumn[];
}

/** The columns that are the same for all pixels of a feature in a scene. */
export class MatchContext {
  readonly zones: Int32Array;
  private readonly attributes: Table;

  constructor(
    routed: readonly RoutedZones[],
    private readonly catalog: Table,
  ) {
    this.zones = concatArrays(routed.map((chunk) => chunk.zones));
    this.attributes = concatTables(routed.map((chunk) => chunk.attributes));
  }

  /** A value for each of `features`, or undefined if the column varies by pixel. */
  column(column: MatchColumn, features: Int32Array, scene: number): Column | undefined {
    switch (column.from) {
      case 'zone':
        return takeColumn(columnOf(this.attributes, column.input), features);
      case 'scene':
        return takeColumn(
          columnOf(this.catalog, column.input),
          new Int32Array(features.length).fill(scene),
        );
      case 'zoneIndex':
        return numberColumn(new Float64Array(takeFrom(this.zones, features)));
      default:
        return undefined;
    }
  }
}
