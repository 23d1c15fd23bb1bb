import { Dimension } from '../geometry/layout.js';
import { Location } from './locate.js';
import type { Predicate } from './predicate-names.js';
import { repeatedRow, type Shapes } from './shapes.js';
import { Found, survey } from './survey.js';

/** One side of a pair: the row whose edges are followed, and the row that the other's are located in. */
export class Operand {
  row = 0;
  target: Shapes;
  targetRow = 0;
  private readonly repeated = new Map<number, Shapes>();

  constructor(readonly shapes: Shapes) {
    this.target = shapes;
  }

  /** With a `turn`, the row is also met one turn of the globe to either side. */
  choose(row: number, turn: number = 0): this {
    this.row = row;
    if (turn > 0 && !this.repeated.has(row))
      this.repeated.set(row, repeatedRow(this.shapes, row, turn));
    this.target = turn > 0 ? this.repeated.get(row)! : this.shapes;
    this.targetRow = turn > 0 ? 1 : row;
    return this;
  }

  get dimension(): number {
    return this.shapes.dimensions[this.row];
  }

  get vertexCount(): number {
    return this.shapes.rowStarts[this.row + 1] - this.shapes.rowStarts[this.row];
  }

  through(other: Operand, enough: number, startsOnly: boolean = false): number {
    const row = this.target === this.shapes ? this.row : 0;
    return survey(this.target, row, other.target, other.targetRow, enough, startsOnly);
  }
}

function intersects(a: Operand, b: Operand): boolean {
  if (a.vertexCount > b.vertexCount) return intersects(b, a);
  if (a.through(b, Found.Contact) & Found.Contact) return true;
  return (
    a.dimension === Dimension.Polygon && (b.through(a, Found.Contact, true) & Found.Contact) > 0
  );
}

/** Whether no point of `a` is outside `b`, and the `required` flag is found. */
function liesIn(a: Operand, b: Operand, required: number): boolean {
  if (a.dimension > b.dimension) return false;
  const found = a.through(b, Found.Outside);
  if (found & Found.Outside || !(found & required)) return false;
  return a.dimension < Dimension.Polygon || !(b.through(a, Found.RingInArea) & Found.RingInArea);
}

function touches(a: Operand, b: Operand): boolean {
  let found = a.through(b, Found.Interiors);
  if (!(found & Found.Interiors)) found |= b.through(a, Found.Interiors);
  return (found & (Found.Contact | Found.Interiors)) === Found.Contact;
}

function crosses(a: Operand, b: Operand): boolean {
  if (a.dimension > b.dimension) return crosses(b, a);
  if (a.dimension === b.dimension && a.dimension !== Dimension.Line) return false;
  const found = a.through(b, 0);
  if (!(found & Found.Interiors)) return false;
  return a.dimension < b.dimension ? (found & Found.Outside) > 0 : !(found & Found.SharedLine);
}

function overlaps(a: Operand, b: Operand): boolean {
  if (a.dimension !== b.dimension) return false;
  const [ofA, ofB] = [a.through(b, 0), b.through(a, 0)];
  const shared = a.dimension === Dimension.Line ? Found.SharedLine : Found.Interiors;
  const exceeds = (own: number, other: number): boolean =>
    ((own & Found.Outside) | (other & Found.RingInArea)) > 0;
  return ((ofA | ofB) & shared) > 0 && exceeds(ofA, ofB) && exceeds(ofB, ofA);
}

export const TESTS: Readonly<Record<Predicate, (a: Operand, b: Operand) => boolean>> = {
  intersects,
  contains: (a, b) => liesIn(b, a, Found.Interiors),
  within: (a, b) => liesIn(a, b, Found.Interiors),
  touches,
  covers: (a, b) => liesIn(b, a, Found.Contact),
  coveredBy: (a, b) => liesIn(a, b, Found.Contact),
  crosses,
  overlaps,
};

const BOUNDARY = (1 << Location.OnRing) | (1 << Location.AtLineEnd);
const INTERIOR = (1 << Location.InArea) | (1 << Location.OnLine) | (1 << Location.AtPoint);

/** A bit for each `Location` of a point on the left that meets the predicate, where that decides. */
export const POINT_LOCATIONS: Readonly<Partial<Record<Predicate, number>>> = {
  intersects: BOUNDARY | INTERIOR,
  coveredBy: BOUNDARY | INTERIOR,
  within: INTERIOR,
  touches: BOUNDARY,
};
