// Generates data/*.tsv from PROJ's database in the gdal peer: `npx tsx scripts/crs-table.ts`.
// Definitions go through the readers of src/, so a row has the very text that its WKT would give.
// With a path as argument, it reads what crs-table.py printed earlier.
import { readFileSync, writeFileSync } from 'node:fs';
import {
  canonicalProjection,
  canonicalShape,
  canonicalUnit,
  isKnownMethod,
  planeText,
} from '../src/vector/crs/canonical.js';
import { WGS84, type Datum } from '../src/vector/crs/crs.js';
import { nameKey } from '../src/vector/crs/description.js';
import { readJsonConversion, readProjJson } from '../src/vector/crs/projjson.js';
import { datumKey, type Shift } from '../src/vector/crs/table.js';
import { askPython } from './peers.js';

interface DumpedDatum extends Datum {
  readonly id: string;
  readonly shifts: (Shift & { offshore: boolean })[];
  readonly gridAccuracy: number | null;
  readonly names: string[];
}

interface Dump {
  readonly versions: Record<string, string>;
  readonly systems: { id: string; json: { name: string }; datum: string; aliases: string[] }[];
  readonly datums: DumpedDatum[];
  readonly parts: Record<string, number[]>;
  readonly conversions: Record<string, object>;
}

type Line = readonly (string | number)[];

const dump = process.argv[2]
  ? (JSON.parse(readFileSync(process.argv[2], 'utf8')) as Dump)
  : askPython<Dump>('gdal', new URL('crs-table.py', import.meta.url), null);

function write(name: string, columns: string, lines: readonly Line[]): void {
  const { 'PROJ.VERSION': proj, 'EPSG.VERSION': epsg, 'ESRI.VERSION': esri } = dump.versions;
  const header = `# Derived from PROJ ${proj} (EPSG ${epsg}, ${esri}): see README.md.\n# ${columns}\n`;
  writeFileSync(`data/${name}.tsv`, header + lines.map((line) => `${line.join('\t')}\n`).join(''));
}

function systemLines(): Line[] {
  const systems = dump.systems.map(({ id, json, datum, aliases }) => {
    const { projection, unit, datum: stated } = readProjJson(json);
    const plane = planeText(
      canonicalProjection(projection, stated.ellipsoid!),
      canonicalUnit(unit),
    );
    return { id, name: json.name, definition: `${datum}\t${plane}`, aliases };
  });
  const uses = new Map<string, number>();
  for (const { definition } of systems) uses.set(definition, (uses.get(definition) ?? 0) + 1);
  return systems.map(({ id, name, definition, aliases }) => {
    const needed = uses.get(definition) === 1 ? [] : aliases.map(nameKey);
    return [id, name, definition, needed.filter((key) => key !== nameKey(name)).join(' ')];
  });
}

function extentOf({ area: [west, south, east, north] }: Shift): number {
  return (east - west + (east < west ? 360 : 0)) * (north - south);
}

function errorOf({ accuracy }: Shift): number {
  return accuracy < 0 ? Infinity : accuracy;
}

function datumLine(datum: DumpedDatum): Line {
  const { semiMajor, inverseFlattening, meridian } = canonicalShape(datum, datum.meridian);
  // As PROJ picks for a point: on land before offshore, then the most accurate, and of those the most local.
  const ranked = datum.shifts.toSorted(
    (a, b) =>
      Number(a.offshore) - Number(b.offshore) ||
      errorOf(a) - errorOf(b) ||
      extentOf(a) - extentOf(b),
  );
  const shifts = ranked.filter(
    (shift, at) => ranked.findIndex(({ area }) => String(area) === String(shift.area)) === at,
  );
  const widest = Math.max(...shifts.map(extentOf));
  const main = shifts.find((shift) => extentOf(shift) >= 0.8 * widest);
  const moves = main !== undefined && Math.hypot(...main.helmert.slice(0, 3)) >= 5;
  const needsGrid = moves && errorOf(main) >= 2 && (datum.gridAccuracy ?? Infinity) < errorOf(main);
  return [
    datum.id,
    datum.name,
    `${semiMajor} ${inverseFlattening} ${meridian}`,
    needsGrid ? 'grid' : '',
    main ? shifts.indexOf(main) : 0,
    ...shifts.map(({ area, accuracy, helmert }) => [...area, accuracy, ...helmert].join(' ')),
  ];
}

function datumNameLines(): Line[] {
  const ids = new Map<string, Set<string>>();
  for (const { id, names } of dump.datums) {
    for (const key of names.map(datumKey))
      ids.set(key, (ids.get(key) ?? new Set<string>()).add(id));
  }
  return [...ids].map(([key, named]) => [`datum:${key}`, ...named]);
}

function conversionLines(): Line[] {
  return Object.entries(dump.conversions).flatMap(([code, json]) => {
    // A GeoKey cannot hold a larger code.
    if (Number(code) >= 32767) return [];
    const projection = readJsonConversion(json, []);
    if (!isKnownMethod(projection.method)) return [];
    // The scale of a Mercator depends on the ellipsoid, so its parallel is kept instead.
    const kept =
      projection.method === 'merc' ? projection : canonicalProjection(projection, WGS84.datum);
    return [[`conversion:${code}`, planeText(kept, 1)]];
  });
}

write('systems', "code, name, datum, projection and unit, ESRI's names", systemLines());
write(
  'datums',
  'code, name, axis + inverse flattening + meridian, need of a grid, index of the widest shift, ' +
    'then for each shift: west south east north accuracy + the seven numbers of +towgs84',
  dump.datums.map(datumLine),
);
write('parts', 'kind:key, values', [
  ...Object.entries(dump.parts).map(([key, values]) => [key, ...values]),
  ...datumNameLines(),
  ...conversionLines(),
]);
