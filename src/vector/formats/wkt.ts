import { GeoframesError } from '../../engine/errors.js';
import type { GeometryBuilder } from '../geometry/builder.js';
import { checkCollectionDepth } from '../geometry/from-geojson.js';
import { Dimension, GeometryType } from '../geometry/layout.js';

const TYPES: ReadonlyMap<string, number> = new Map([
  ['POINT', GeometryType.Point],
  ['LINESTRING', GeometryType.LineString],
  ['LINEARRING', GeometryType.LineString],
  ['POLYGON', GeometryType.Polygon],
  ['TRIANGLE', GeometryType.Polygon],
  ['MULTIPOINT', GeometryType.MultiPoint],
  ['MULTILINESTRING', GeometryType.MultiLineString],
  ['MULTIPOLYGON', GeometryType.MultiPolygon],
  ['POLYHEDRALSURFACE', GeometryType.MultiPolygon],
  ['TIN', GeometryType.MultiPolygon],
  ['GEOMETRYCOLLECTION', GeometryType.GeometryCollection],
]);
const CURVE = /^(CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON|MULTICURVE|MULTISURFACE)/;
const SRID = /^\s*SRID=(-?\d+)\s*;/i;
const WORD = /[a-z]*/iy;
const NUMBER = /[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|nan|inf(?:inity)?)(?=[\s,)])/iy;

/** The EPSG code at the start of PostGIS's extended WKT, if it gives one. */
export function wktSrid(text: string): number | undefined {
  const code = Number(SRID.exec(text)?.[1]);
  return code > 0 ? code : undefined;
}

/** Adds one row. Z is kept; M and an SRID are passed over. An error says only what is wrong. */
export function parseWkt(text: string, builder: GeometryBuilder): void {
  builder.endRow(new WktReader(text, builder).readAll());
}

class WktReader {
  private at: number;
  /** '', 'Z', 'M' or 'ZM'. Without one, the count of a vertex's numbers decides. */
  private tag = '';

  constructor(
    private readonly text: string,
    private readonly builder: GeometryBuilder,
  ) {
    this.at = SRID.exec(text)?.[0].length ?? 0;
  }

  readAll(): number {
    const type = this.geometry(1);
    if (this.peek() !== '') throw this.expected('the end');
    return type;
  }

  private geometry(depth: number): number {
    const type = this.heading();
    const { Point, LineString, Polygon, MultiPoint, MultiLineString, MultiPolygon } = GeometryType;
    if (type === Point) this.point();
    else if (type === LineString) this.line();
    else if (type === Polygon) this.polygon();
    else if (this.open()) {
      if (type === GeometryType.GeometryCollection) checkCollectionDepth(depth);
      const { tag } = this;
      do {
        this.tag = tag;
        if (type === MultiPoint) this.member();
        else if (type === MultiLineString) this.line();
        else if (type === MultiPolygon) this.polygon();
        else this.geometry(depth + 1);
      } while (this.more());
    }
    return type;
  }

  private heading(): number {
    const word = this.peekWord();
    const name = word.replace(/ZM?$|M$/, '');
    const type = TYPES.get(name);
    if (type === undefined) {
      if (!CURVE.test(word)) throw this.expected('a geometry type such as POINT');
      const message = `${word} is curved. Convert it, as with ogr2ogr -nlt CONVERT_TO_LINEAR.`;
      throw new GeoframesError('UNSUPPORTED', message);
    }
    this.at += word.length;
    if (name !== word) this.tag = word.slice(name.length);
    else if (/^(ZM?|M)$/.test(this.peekWord())) {
      this.tag = this.peekWord();
      this.at += this.tag.length;
    }
    return type;
  }

  private point(): void {
    if (!this.open()) return;
    this.vertex(true);
    if (this.peek() !== ')') throw this.expected("')'");
    this.at++;
    this.builder.endPart(Dimension.Point);
  }

  /** The points of a MULTIPOINT come with or without brackets. */
  private member(): void {
    if (this.peek() === '(' || this.peekWord() === 'EMPTY') return this.point();
    this.vertex(true);
    this.builder.endPart(Dimension.Point);
  }

  private line(): void {
    this.ring();
    this.builder.endPart(Dimension.Line);
  }

  private polygon(): void {
    if (!this.open()) return;
    const hasShell = this.ring();
    while (this.more()) {
      if (!hasShell && this.peek() === '(') throw this.expected('no hole in an empty shell');
      this.ring();
    }
    this.builder.endPart(Dimension.Polygon);
  }

  private ring(): boolean {
    if (!this.open()) return false;
    do this.vertex(false);
    while (this.more());
    this.builder.endRing();
    return true;
  }

  private vertex(isPoint: boolean): void {
    const start = this.at;
    const x = this.number();
    const y = this.number();
    const third = this.tag !== '' || !',)'.includes(this.peek()) ? this.number() : NaN;
    if (this.tag === 'ZM' || (this.tag === '' && !',)'.includes(this.peek()))) this.number();
    // Some writers spell an empty point as well-known binary does.
    if (isPoint && Number.isNaN(x) && Number.isNaN(y)) return;
    if (!Number.isFinite(x) || !Number.isFinite(y)) {
      this.at = start;
      throw this.expected('finite coordinates');
    }
    this.builder.addVertex(x, y);
    if (this.tag !== 'M' && Number.isFinite(third)) this.builder.setZ(third);
  }

  private number(): number {
    this.peek();
    const start = (NUMBER.lastIndex = this.at);
    if (!NUMBER.test(this.text)) throw this.expected("a number, then a space, ',' or ')'");
    this.at = NUMBER.lastIndex;
    const text = this.text.slice(start, this.at);
    const value = Number(text);
    return Number.isNaN(value) && /inf/i.test(text) ? Infinity : value;
  }

  /** Takes '(' or EMPTY, and says whether anything follows. */
  private open(): boolean {
    const isOpen = this.peek() === '(';
    if (!isOpen && this.peekWord() !== 'EMPTY') throw this.expected("'(' or EMPTY");
    this.at += isOpen ? 1 : 'EMPTY'.length;
    return isOpen;
  }

  /** Takes ',' or ')', and says whether the list goes on. */
  private more(): boolean {
    const sign = this.peek();
    if (sign !== ',' && sign !== ')') throw this.expected("',' or ')'");
    this.at++;
    return sign === ',';
  }

  private peek(): string {
    while (this.text.charCodeAt(this.at) <= 32) this.at++;
    return this.text.charAt(this.at);
  }

  private peekWord(): string {
    this.peek();
    WORD.lastIndex = this.at;
    return WORD.exec(this.text)![0].toUpperCase();
  }

  private expected(what: string): GeoframesError {
    const rest = this.text.slice(this.at, this.at + 20);
    const found = rest === '' ? 'ends there' : `has ${JSON.stringify(rest)}`;
    const message = `the well-known text needs ${what} at character ${this.at + 1}, but ${found}.`;
    return new GeoframesError('INVALID_GEOMETRY', message);
  }
}
