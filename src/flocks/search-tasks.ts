// The tasks between aligned positions and flocks.
import { range } from '../engine/arrays.js';
import type { Task } from '../engine/task.js';
import { periodOf, searchedPeriod } from './blocks.js';
import { splitIntoCells, type Cell } from './disks/cells.js';
import { DiskFinder } from './disks/disk-finder.js';
import type { Box } from './disks/point-grid.js';
import { Chain, disksAreRows } from './groups/chain.js';
import { concatGroups, GroupList, type Groups } from './groups/groups.js';
import { Harvest, type Yield } from './groups/harvest.js';
import { Splicer } from './groups/splice.js';
import { CELL, DISKS, type Period, type Search } from './model.js';
import { concatRuns, Instants, type Runs } from './runs.js';
import { Space } from './space.js';

export interface BlockSpec extends Search {
  readonly block: number;
}

export interface BlockYield extends Yield {
  readonly block: number;
}

export interface SeamSpec extends Search {
  /** Both sides together. */
  readonly period: Period;
  /** The first instant of the later side. */
  readonly seam: number;
}

function followDisks(spec: BlockSpec, runs: Runs, harvest: Harvest, cell?: Box): void {
  const instants = new Instants(runs, searchedPeriod(spec, periodOf(spec.cuts, spec.block)));
  const finder = new DiskFinder(spec, instants, cell);
  const chain = new Chain(spec, harvest);
  while (instants.next()) chain.add(instants.instant, finder.find());
  chain.stop();
}

/** Searches a block or, if it is too much for one task, emits its cells. */
export const searchBlock: Task<BlockSpec, { runs: Runs }, Groups | Cell, BlockYield> = async (
  spec,
  inputs,
  { emit },
) => {
  const { block } = spec;
  const runs = concatRuns([...inputs.runs]);
  const period = periodOf(spec.cuts, block);
  const cells = splitIntoCells(
    spec,
    runs,
    searchedPeriod(spec, period),
    new Space(spec.crs).dimensions,
  );
  for (const cell of cells) await emit(CELL, cell);
  if (cells.length > 0) return { block, entries: 0 };
  const harvest = new Harvest(spec, period);
  return { block, ...(await harvest.gather(emit, () => followDisks(spec, runs, harvest))) };
};

/** Finds the disks that a cell owns, at each instant of its block. */
export const searchCell: Task<BlockSpec, { cell: Cell }, Groups, BlockYield> = async (
  spec,
  inputs,
  { emit },
) => {
  const { box, runs } = inputs.cell.at(0);
  const period = periodOf(spec.cuts, spec.block);
  const harvest = new Harvest(spec, period);
  const all = new GroupList();
  const result = await harvest.gather(emit, () => {
    if (disksAreRows(spec)) return followDisks(spec, runs, harvest, box);
    const instants = new Instants(runs, searchedPeriod(spec, period));
    const finder = new DiskFinder(spec, instants, box);
    while (instants.next()) {
      const disks = finder.find();
      for (let disk = 0; disk < disks.count; disk++) all.copy(disks, disk);
    }
  });
  if (all.count > 0) await emit(DISKS, all.finish());
  return { ...result, block: spec.block };
};

/** Follows the disks of all the cells of a block, so that flocks cross cells freely. */
export const chainCells: Task<BlockSpec, { disks: Groups }, Groups, BlockYield> = async (
  spec,
  inputs,
  { emit },
) => {
  const all = concatGroups([...inputs.disks]);
  const order = range(0, all.count).sort((a, b) => all.starts[a] - all.starts[b] || a - b);
  const harvest = new Harvest(spec, periodOf(spec.cuts, spec.block));
  const result = await harvest.gather(emit, () => {
    const chain = new Chain(spec, harvest);
    const disks = new GroupList();
    for (let i = 0; i < order.length;) {
      const instant = all.starts[order[i]];
      disks.clear();
      while (i < order.length && all.starts[order[i]] === instant) disks.copy(all, order[i++]);
      chain.add(instant, disks);
    }
    chain.stop();
  });
  return { ...result, block: spec.block };
};

/** Joins the open groups of two neighbouring periods. */
export const joinPeriods: Task<SeamSpec, { open: Groups }, Groups, Yield> = (
  spec,
  { open },
  { emit },
) => {
  const harvest = new Harvest(spec, spec.period);
  return harvest.gather(emit, () => {
    const [earlier, later] = [new GroupList(), new GroupList()];
    for (const groups of open) {
      for (let group = 0; group < groups.count; group++) {
        if (groups.ends[group] === spec.seam - 1) earlier.copy(groups, group);
        else if (groups.starts[group] === spec.seam) later.copy(groups, group);
        else harvest.copy(groups, group);
      }
    }
    new Splicer(spec).splice(earlier, later, harvest, harvest);
  });
};
