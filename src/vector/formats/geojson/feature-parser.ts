import { GeoframesError } from '../../../engine/errors.js';
import { invalidGeometry } from '../../geometry/from-geojson.js';
import { CellsBuilder, Kind, type Cells } from '../cells.js';
import type { RawRows, SourceField } from '../piece.js';
import { notGeoJSON, objectType } from './conventions.js';
import { GeometryParser } from './geometry-parser.js';
import { Byte, type JsonCursor } from './json-cursor.js';

export const MAX_COLUMNS = 10_000;

/** The key of the features' own ids. Those of properties are strings. */
export const ID_KEY = 0;

export function tooManyColumns(): GeoframesError {
  const message = `the features have more than ${MAX_COLUMNS} different properties.`;
  return new GeoframesError('LIMIT_EXCEEDED', message);
}

interface Property {
  readonly name: string;
  readonly spelling: Uint8Array;
  /** Absent if the query does not want it. */
  readonly cells: CellsBuilder | undefined;
  /** The property that came after it last time, which is nearly always the one to come next. */
  next: Property | undefined;
}

export interface Selection {
  readonly keys: ReadonlySet<SourceField['key']>;
  readonly geometry: boolean;
}

/** Reads features from a collection, from a bare list, or from a sequence of GeoJSON texts. */
export class FeatureParser {
  rowCount = 0;
  /** Whether some feature's id is other than its property `id`. */
  hasOwnIds = false;
  /** The distinct `crs` members, as JSON. */
  readonly crsMembers: Set<string> = new Set();
  readonly geometry: GeometryParser;
  private readonly ids = new CellsBuilder();
  private readonly properties = new Map<string, Property>();
  private readonly beforeFirst: Pick<Property, 'next'> = { next: undefined };
  private idStart = -1;
  private idEnd = -1;
  private idPropertyStart = -1;

  /** `inList` says whether the cursor is at an item of a list of features, or at the top level. */
  constructor(
    private readonly json: JsonCursor,
    public inList: boolean,
    private readonly isBareList: boolean,
    private readonly selection?: Selection,
  ) {
    this.geometry = new GeometryParser(json, () => this.readCrs());
  }

  /** Reads the features that start before `end`, and stops at the start of the next. */
  readUntil(end: number): void {
    const { json } = this;
    for (;;) {
      if (!this.inList) while (json.take(Byte.RecordSeparator));
      json.peek();
      if (json.at >= end) return;
      if (this.inList) this.readListItem();
      else if (this.isBareList && json.take(Byte.OpenList)) this.inList = true;
      else this.readObject();
    }
  }

  /** Every column that was met, with the kinds of its values. */
  kindsSeen(): Map<SourceField['key'], number> {
    const kinds = [...this.properties].map(
      ([name, { cells }]) => [name, cells?.seen ?? 0] as const,
    );
    return new Map<SourceField['key'], number>([[ID_KEY, this.ids.seen], ...kinds]);
  }

  finish(): RawRows {
    const cells = new Map<SourceField['key'], Cells>([[ID_KEY, this.ids.finish()]]);
    for (const [name, property] of this.properties) {
      if (property.cells) cells.set(name, property.cells.finish());
    }
    const geometries =
      this.selection?.geometry === false ? undefined : this.geometry.builder.finish();
    return { rowCount: this.rowCount, cells, geometries };
  }

  private readListItem(): void {
    const { json } = this;
    if (!json.take(Byte.CloseList)) {
      this.readObject();
      if (json.more(Byte.CloseList)) return;
    }
    this.inList = false;
    if (this.isBareList) return;
    while (json.more(Byte.CloseObject)) {
      const key = json.key();
      if (key === 'features') throw json.unexpected("no second 'features'");
      if (key === 'crs') this.readCrs();
      else json.skipValue();
    }
  }

  /** Reads a feature or a bare geometry, or a collection up to its first feature. */
  private readObject(): void {
    const { json } = this;
    const start = json.at;
    let type: unknown;
    let hasGeometry = false;
    let hasProperties = false;
    // A collection may have an id and properties too, so these wait until this is surely a feature.
    let propertiesStart = -1;
    this.idStart = this.idPropertyStart = -1;
    for (let more = json.enter(Byte.OpenObject); more; more = json.more(Byte.CloseObject)) {
      const key = json.key();
      const isFeature = type === 'Feature' || (this.inList && type === undefined);
      if (key === 'type')
        type = objectType(json.peek() === Byte.Quote ? json.word() : json.value());
      else if (key === 'geometry' && (isFeature || type === undefined)) {
        if (hasGeometry) throw invalidGeometry('the feature has two geometries');
        hasGeometry = true;
        this.readGeometry();
      } else if (key === 'properties') {
        hasProperties = true;
        if (isFeature) this.readProperties();
        else propertiesStart = this.passValue();
      } else if (key === 'id') {
        this.idStart = this.passValue();
        this.idEnd = json.at;
      } else if (key === 'crs') this.readCrs();
      else if (key === 'geometryType' && type === undefined) throw esriJson();
      else if (key === 'features' && !isFeature && !hasGeometry && !this.inList) {
        if (this.isBareList) throw json.unexpected('nothing after the list');
        json.expect(Byte.OpenList);
        this.inList = true;
        return;
      } else if ((key === 'coordinates' || key === 'geometries') && this.isGeometry(type)) {
        if (hasGeometry) throw invalidGeometry('the feature has two geometries');
        json.at = start;
        this.readGeometry();
        this.rowCount++;
        return;
      } else json.skipValue();
    }
    if (type !== 'Feature' && !(type === undefined && hasGeometry && hasProperties)) {
      throw notGeoJSON(type);
    }
    this.endFeature(hasGeometry, propertiesStart);
  }

  private isGeometry(type: unknown): boolean {
    return type !== 'Feature' && type !== 'FeatureCollection';
  }

  private endFeature(hasGeometry: boolean, propertiesStart: number): void {
    const { json } = this;
    const end = json.at;
    if (!hasGeometry) this.geometry.builder.addMissing();
    if (propertiesStart >= 0) {
      json.at = propertiesStart;
      this.readProperties();
    }
    if (this.idStart >= 0 && json.bytes[this.idStart] !== 0x6e) {
      json.at = this.idStart;
      this.readCell(this.ids);
      this.hasOwnIds ||= !this.idRepeatsProperty();
    }
    json.at = end;
    this.rowCount++;
  }

  private idRepeatsProperty(): boolean {
    const { json, idStart, idEnd, idPropertyStart } = this;
    if (idPropertyStart < 0) return false;
    json.at = idPropertyStart;
    json.skipValue();
    return json.bytes.compare(json.bytes, idStart, idEnd, idPropertyStart, json.at) === 0;
  }

  /** Skips a value and returns where it starts. */
  private passValue(): number {
    this.json.peek();
    const start = this.json.at;
    this.json.skipValue();
    return start;
  }

  private readGeometry(): void {
    if (this.selection?.geometry === false) this.json.skipValue();
    else this.geometry.readRow();
  }

  private readCrs(): void {
    const member = this.json.value();
    if (member !== null) this.crsMembers.add(JSON.stringify(member));
  }

  private readProperties(): void {
    const { json } = this;
    if (json.takeNull()) return;
    // PHP writes an empty object as an empty array.
    if (json.take(Byte.OpenList)) return json.expect(Byte.CloseList);
    let previous = this.beforeFirst;
    for (let more = json.enter(Byte.OpenObject); more; more = json.more(Byte.CloseObject)) {
      json.string();
      let property = previous.next;
      if (!property || !json.textIs(property.spelling)) property = previous.next = this.lookUp();
      json.expect(Byte.Colon);
      json.peek();
      if (property.name === 'id') this.idPropertyStart = json.at;
      if (property.cells) this.readCell(property.cells);
      else json.skipValue();
      previous = property;
    }
  }

  private lookUp(): Property {
    const { json } = this;
    const name = json.text();
    let property = this.properties.get(name);
    if (property) return property;
    if (this.properties.size >= MAX_COLUMNS) throw tooManyColumns();
    // Properties of the first feature are likely to be in all. Others may be rare.
    const expected = this.rowCount === 0 ? 2048 : 8;
    const cells = this.selection?.keys.has(name) === false ? undefined : new CellsBuilder(expected);
    const spelling = json.bytes.subarray(json.textStart, json.textEnd);
    property = { name, spelling, cells, next: undefined };
    this.properties.set(name, property);
    return property;
  }

  private readCell(cells: CellsBuilder): void {
    const { json, rowCount: row } = this;
    const start = json.at;
    const byte = json.bytes[start];
    if (byte === Byte.Quote) {
      json.string();
      if (json.textHasEscapes) cells.addString(row, Kind.Text, json.text());
      else cells.addBytes(row, Kind.Text, json.bytes, json.textStart, json.textEnd);
    } else if (byte === Byte.OpenList || byte === Byte.OpenObject) {
      json.skipValue();
      cells.addBytes(row, Kind.Json, json.bytes, start, json.at);
    } else {
      const number = json.number(json.end);
      if (!Number.isNaN(number)) return cells.addDecimal(row, number, json, start);
      const value = json.literal();
      if (value === null) return;
      cells.add(row, typeof value === 'boolean' ? Kind.Boolean : Kind.Real, Number(value));
    }
  }
}

function esriJson(): GeoframesError {
  const message = 'this is Esri JSON. Export the layer as GeoJSON (f=geojson) instead.';
  return new GeoframesError('UNSUPPORTED', message);
}
