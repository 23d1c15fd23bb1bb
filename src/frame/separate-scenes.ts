import type { Task } from '../engine/task.js';
import type { TileColumn } from '../raster/tile-column.js';
import { columnOf, withColumns, type Table } from '../table/table.js';

/** Renumbers the scenes of one of `count` rasters, so that they stay apart from the others'. */
export const separateScenes: Task<
  { readonly bands: readonly string[]; readonly index: number; readonly count: number },
  { input: Table },
  Table
> = ({ bands, index, count }, { input }, { emit }) => {
  const table = input.at(0);
  const columns = bands.map((band): [string, TileColumn] => {
    const { type, refs } = columnOf<TileColumn>(table, band);
    const renumbered = refs.map((ref) => ref && { ...ref, sceneId: ref.sceneId * count + index });
    return [band, { type, refs: renumbered }];
  });
  return emit(0, withColumns(table, columns));
};
