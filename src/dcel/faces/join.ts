import { startsOf, type Faces, type Sources } from '../model.js';
import { DisjointSets } from '../support/disjoint-sets.js';
import type { IntList } from '../support/lists.js';
import { SegmentTable } from '../support/tables.js';
import { labelFaces } from './labels.js';
import { CORNER_WALK, type Outline, type Steps } from './outline.js';

/** Joins the walks of all cells into faces, and labels them. `faulty` gains invalid features. */
export function joinFaces(outlines: readonly Outline[], sources: Sources, faulty: IntList): Faces {
  const cellStarts = startsOf(outlines.map(({ walkCount }) => walkCount));
  const { setOf: walkFaces, count } = uniteWalks(outlines, cellStarts).number();
  const steps = stepsBetweenFaces(outlines, cellStarts, walkFaces);
  return { cellStarts, walkFaces, ...labelFaces(count, steps, sources, faulty) };
}

function uniteWalks(outlines: readonly Outline[], cellStarts: Int32Array): DisjointSets {
  const sets = new DisjointSets(cellStarts[outlines.length]);
  const borderCount = outlines.reduce((total, { borderWalks }) => total + borderWalks.length, 0);
  const borders = new SegmentTable(borderCount);
  const firstWalks = new Int32Array(2 * borderCount).fill(-1);
  outlines.forEach(({ joins, corners, borderXy, borderWalks, isOuter }, cell) => {
    const base = cellStarts[cell];
    // The first cell is an outer one, so the unbounded face gets the number 0.
    if (isOuter) sets.unite(CORNER_WALK, base + CORNER_WALK);
    for (let i = 0; i < joins.length; i += 2) sets.unite(base + joins[i], base + joins[i + 1]);
    for (let i = 0; i < corners.length; i += 2) {
      sets.unite(cellStarts[corners[i]] + CORNER_WALK, base + corners[i + 1]);
    }
    for (let i = 0; i < borderWalks.length; i++) {
      const half = borders.add(borderXy, 2 * i, 2 * i + 1);
      if (firstWalks[half] < 0) firstWalks[half] = base + borderWalks[i];
      else sets.unite(firstWalks[half], base + borderWalks[i]);
    }
  });
  return sets;
}

function stepsBetweenFaces(
  outlines: readonly Outline[],
  cellStarts: Int32Array,
  walkFaces: Int32Array,
): Steps {
  const firstSides = startsOf(outlines.map(({ steps }) => steps.sides.length));
  const firstCodes = startsOf(outlines.map(({ steps }) => steps.codes.length));
  const sides = new Int32Array(firstSides[outlines.length]);
  const codeStarts = new Int32Array(sides.length / 2 + 1);
  const codes = new Int32Array(firstCodes[outlines.length]);
  outlines.forEach(({ steps }, cell) => {
    const at = firstSides[cell];
    for (let i = 0; i < steps.sides.length; i++) {
      sides[at + i] = walkFaces[cellStarts[cell] + steps.sides[i]];
    }
    for (let i = 1; i < steps.codeStarts.length; i++) {
      codeStarts[(at >> 1) + i] = firstCodes[cell] + steps.codeStarts[i];
    }
    codes.set(steps.codes, firstCodes[cell]);
  });
  return { sides, codeStarts, codes };
}
