// GDAL's additions to a TIFF: the XML in its metadata tag, and the .aux.xml file beside it.
import { corruptFile } from '../../engine/file-errors.js';
import type { Transform } from '../grid.js';

/** What a source of metadata says about one band. Nodata stays text, for 64-bit integers. */
export interface BandNotes {
  nodata?: string;
  scale?: number;
  offset?: number;
  colour?: string;
}

export interface Metadata {
  /** By band, from 0. */
  readonly bands: ReadonlyMap<number, BandNotes>;
  /** The items that describe the whole file. */
  readonly items: ReadonlyMap<string, string>;
}

export interface AuxMetadata extends Metadata {
  readonly srs: string | undefined;
  readonly transform: Transform | undefined;
  readonly hasControlPoints: boolean;
}

interface XmlElement {
  readonly attributes: string;
  readonly content: string;
}

/** Elements by name. Enough for these two formats, where no element nests inside its own kind. */
function elements(xml: string, name: string, origin: string): XmlElement[] {
  const found: XmlElement[] = [];
  const opening = new RegExp(`<${name}(?=[\\s/>])([^<>]*)>`, 'g');
  for (let match = opening.exec(xml); match; match = opening.exec(xml)) {
    const end = match[1].endsWith('/') ? opening.lastIndex : xml.indexOf(`</${name}`, match.index);
    if (end < 0) throw corruptFile(origin, `its <${name}> element never ends`);
    found.push({ attributes: match[1], content: xml.slice(opening.lastIndex, end) });
    opening.lastIndex = end;
  }
  return found;
}

function attribute(element: XmlElement, name: string): string | undefined {
  return new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`).exec(element.attributes)?.[1];
}

const ENTITIES: Readonly<Record<string, string>> = {
  lt: '<',
  gt: '>',
  amp: '&',
  quot: '"',
  apos: "'",
};

function textOf({ content }: XmlElement): string {
  const text = content.trim();
  if (text.startsWith('<![CDATA[')) return text.slice('<![CDATA['.length, -']]>'.length);
  return text.replace(
    /&(?:(lt|gt|amp|quot|apos)|#(\d{1,5}|x[\da-f]{1,4}));/g,
    (_, name?: string, code?: string) =>
      name ? ENTITIES[name] : String.fromCodePoint(Number(`0${code}`)),
  );
}

/** A number as C programs print it, in any locale; undefined if the text is not one. */
export function parseNumber(text: string): number | undefined {
  const word = text.trim().toLowerCase().replace(',', '.');
  if (/^[+-]?(nan(\(\w*\))?|1\.#(qnan|snan|ind)0*)$/.test(word)) return NaN;
  if (/^[+-]?(inf|infinity|1\.#inf0*)$/.test(word)) return word[0] === '-' ? -Infinity : Infinity;
  return word === '' || Number.isNaN(Number(word)) ? undefined : Number(word);
}

export function finiteNumber(text: string, what: string, origin: string): number {
  const value = parseNumber(text);
  if (value !== undefined && Number.isFinite(value)) return value;
  throw corruptFile(origin, `its ${what} holds '${text.slice(0, 40)}' where a number belongs`);
}

export function parseMetadataTag(xml: string, origin: string): Metadata {
  const bands = new Map<number, BandNotes>();
  const items = new Map<string, string>();
  for (const item of elements(xml, 'Item', origin)) {
    if (attribute(item, 'domain')) continue;
    const sample = attribute(item, 'sample');
    if (sample === undefined) {
      items.set(attribute(item, 'name') ?? '', textOf(item));
      continue;
    }
    const notes = bands.get(Number(sample)) ?? {};
    bands.set(Number(sample), notes);
    const role = attribute(item, 'role')?.toLowerCase();
    if (role === 'scale' || role === 'offset')
      notes[role] = finiteNumber(textOf(item), role, origin);
    if (role === 'colorinterp') notes.colour = textOf(item).toLowerCase();
  }
  return { bands, items };
}

function auxBandNotes(band: XmlElement, origin: string): BandNotes {
  const [nodata, scale, offset, colour] = ['NoDataValue', 'Scale', 'Offset', 'ColorInterp'].map(
    (name) => elements(band.content, name, origin).at(0),
  );
  // Where 15 digits would lose something, GDAL adds the bytes of the double.
  const exact = Buffer.from((nodata && attribute(nodata, 'le_hex_equiv')) ?? '', 'hex');
  return {
    nodata: exact.length === 8 ? String(exact.readDoubleLE()) : nodata && textOf(nodata),
    scale: scale && finiteNumber(textOf(scale), 'Scale', origin),
    offset: offset && finiteNumber(textOf(offset), 'Offset', origin),
    colour: colour && textOf(colour).toLowerCase(),
  };
}

function auxTransform(xml: string, origin: string): Transform | undefined {
  const element = elements(xml, 'GeoTransform', origin).at(0);
  if (!element) return undefined;
  const t = textOf(element)
    .split(',')
    .map((text) => finiteNumber(text, 'GeoTransform', origin));
  if (t.length !== 6) throw corruptFile(origin, `its GeoTransform has ${t.length} numbers, not 6`);
  return [t[0], t[1], t[2], t[3], t[4], t[5]];
}

export function parseAuxFile(text: string, origin: string): AuxMetadata {
  const xml = elements(text, 'PAMDataset', origin).at(0)?.content;
  if (xml === undefined) throw corruptFile(origin, 'it has no <PAMDataset>. Mend or delete it');
  const bands = new Map<number, BandNotes>();
  for (const band of elements(xml, 'PAMRasterBand', origin)) {
    bands.set(Number(attribute(band, 'band')) - 1, auxBandNotes(band, origin));
  }
  const items = elements(xml.split('<PAMRasterBand', 1)[0], 'MDI', origin);
  // ArcGIS records a CRS as <WKT>.
  const srs = elements(xml, 'SRS', origin).at(0) ?? elements(xml, 'WKT', origin).at(0);
  return {
    bands,
    items: new Map(items.map((item) => [attribute(item, 'key') ?? '', textOf(item)])),
    srs: (srs && textOf(srs)) || undefined,
    transform: auxTransform(xml, origin),
    hasControlPoints: /<(GCPList|SourceGCPs)[\s>]/.test(xml),
  };
}
