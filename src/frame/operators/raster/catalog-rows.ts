// Decides which rows of a catalog a query needs, from the catalog alone.
import { range } from '../../../engine/arrays.js';
import type { Job } from '../../../engine/job.js';
import { boxInCrs, mayShareGround } from '../../../raster/footprints.js';
import { selectColumns, takeRows } from '../../../table/table.js';
import type { Crs } from '../../../vector/crs/crs.js';
import type { Bounds } from '../../../vector/geometry/bounds.js';
import type { BoundCatalog, CatalogRows, Region } from './catalog.js';
import { resolved } from './source.js';

/** Tells which footprints may meet a region. Where that cannot be told, they may. */
class RegionTest {
  private readonly boxes = new Map<string, Bounds | null>();
  private readonly crss = new Map<string, Crs | undefined>();

  constructor(
    private readonly region: Region,
    private readonly givenCrs: Crs | undefined,
  ) {}

  async keep(part: CatalogRows, rows: Int32Array): Promise<Int32Array> {
    const kept: number[] = [];
    for (const row of rows) {
      const footprint = part.footprint?.(row);
      const text = part.crs?.(row) ?? null;
      if (text !== null && !this.crss.has(text)) {
        this.crss.set(text, await resolved(text).catch(() => undefined));
      }
      const own = this.givenCrs ?? (text === null ? undefined : this.crss.get(text));
      const [from, to] = [this.region.crs ?? own, footprint?.crs ?? own];
      let box = from === to ? this.region.bounds : null;
      if (from && to && from !== to) {
        const key = `${from.definition}|${to.definition}`;
        if (!this.boxes.has(key)) {
          this.boxes.set(key, await boxInCrs(this.region.bounds, from, to).catch(() => null));
        }
        box = this.boxes.get(key)!;
      }
      if (!footprint || !box || mayShareGround(footprint.bounds, box, to)) kept.push(row);
    }
    return Int32Array.from(kept);
  }
}

export interface ChosenRows {
  readonly part: CatalogRows;
  /** The rows whose pixels may be wanted. */
  readonly rows: Int32Array;
  /** The rows of which only the columns are. */
  readonly far: Int32Array;
}

const NONE = new Int32Array();

function without(rows: Int32Array, others: Int32Array): Int32Array {
  const left = new Set(others);
  return rows.filter((row) => !left.has(row));
}

/** The parts of the catalog, one by one. */
export async function* chooseRows(
  { catalog, conditions, regions }: BoundCatalog,
  wanted: readonly string[],
  job: Job,
): AsyncGenerator<ChosenRows, void> {
  const { rowsWhere } = await import('../../row-tasks.js');
  const tests = regions.map((region) => new RegionTest(region, catalog.options.crs));
  const columns = [...wanted, ...conditions.flatMap(({ columns }) => columns)];
  const hints = regions.filter(({ keepsRows }) => !keepsRows);
  let farRow: ChosenRows | undefined;
  let found = false;
  for await (const part of catalog.rows(job, columns, hints)) {
    let rows = range(0, part.table.rowCount);
    for (const condition of conditions) {
      const table = takeRows(selectColumns(part.table, condition.columns), rows);
      const before = rows;
      rows = (await rowsWhere(condition, table, job.warn)).map((row) => before[row]);
    }
    let far: Int32Array = NONE;
    for (const [i, test] of tests.entries()) {
      if (regions[i].crs && rows.length > 0)
        farRow ??= { part, rows: rows.subarray(0, 1), far: NONE };
      if (!part.footprint) continue;
      const near = await test.keep(part, rows);
      if (regions[i].keepsRows) far = without(rows, near);
      rows = near;
    }
    found ||= rows.length > 0;
    yield { part, rows, far };
  }
  // With no scene at all, a join could not warn that the raster lies elsewhere.
  if (!found && farRow) yield farRow;
}
