// The cell type that a computed band is written in. Its values never depend on this.
import { INTEGER_CASTS } from '../../table/expression/math-functions.js';
import type { Term } from '../../table/expression/tree.js';
import { cellsOf } from '../node-kinds.js';
import type { Cells } from '../node.js';
import { isScaled, type Band } from '../scene.js';
import type { CellType } from '../tiff/cell-types.js';
import { computedCells } from '../windows.js';
import type { ClassTable } from './classes.js';

export function cellsOfTerm(root: Term, inputs: readonly Cells[]): Cells {
  if (root.type === 'boolean') return { cellType: 'uint8', nodata: 255 };
  const isCast = root.kind === 'call' && /^(u?int|float)\d+$/.test(root.name);
  return isCast ? { cellType: root.name as CellType, nodata: NaN } : computedCells(inputs);
}

export function cellsOfClasses(table: ClassTable, input: Band): Cells {
  const { values, ranges, otherwise, missing } = table;
  const cells = cellsOf(input.node);
  const given = [...values.values(), ...ranges.map(({ value }) => value), missing, otherwise];
  const results = given.filter((value): value is number => value !== 'keep' && value === value);
  const fits = (cellType: string, nodata: number): boolean => {
    const [least, greatest] = INTEGER_CASTS[cellType] ?? [NaN, NaN];
    return results.every((v) => v % 1 === 0 && v >= least && v <= greatest && v !== nodata);
  };
  if (otherwise === 'keep') {
    return !isScaled(input) && fits(cells.cellType, cells.nodata) ? cells : computedCells([cells]);
  }
  const choices: Cells[] = [
    { cellType: 'uint8', nodata: 255 },
    { cellType: 'int16', nodata: -(2 ** 15) },
    { cellType: 'int32', nodata: -(2 ** 31) },
  ];
  return choices.find(({ cellType, nodata }) => fits(cellType, nodata)) ?? computedCells([]);
}
