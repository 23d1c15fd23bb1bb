// Small writers, made from the specifications, for files that no library would produce.
import sqlite from 'node-sqlite3-wasm';

const int32 = (value, order = 'LE') => {
  const bytes = Buffer.alloc(4);
  bytes[`writeInt32${order}`](value);
  return bytes;
};
export const doubles = (values) => Buffer.from(Float64Array.from(values).buffer);

export const pointShape = (...ordinates) =>
  Buffer.concat([int32(ordinates.length > 2 ? 11 : 1), doubles(ordinates)]);

/** A polygon (5) or polyline (3) record. */
export function partsShape(type, parts, ...more) {
  let count = 0;
  const starts = parts.map((part) => int32((count += part.length) - part.length));
  const head = [int32(type), doubles([0, 0, 0, 0]), int32(parts.length), int32(count)];
  return Buffer.concat([...head, ...starts, doubles(parts.flat(2)), ...more]);
}

/** A .shp and its .shx. `order` is that of the records in the .shp, as editing leaves them. */
export function shapefile(shapes, order = shapes.map((_, i) => i)) {
  const withHeader = (body) => {
    const bytes = Buffer.concat([Buffer.alloc(100), ...body]);
    bytes.writeInt32BE(9994, 0);
    bytes.writeInt32BE(bytes.length / 2, 24);
    return bytes;
  };
  const entries = [];
  let offset = 100;
  const records = order.map((i) => {
    const shape = shapes[i] ?? int32(0);
    entries[i] = Buffer.concat([int32(offset / 2, 'BE'), int32(shape.length / 2, 'BE')]);
    offset += 8 + shape.length;
    return Buffer.concat([int32(i + 1, 'BE'), int32(shape.length / 2, 'BE'), shape]);
  });
  return { shp: withHeader(records), shx: withHeader(entries) };
}

/** Fields are [name, letter, width, decimals]; cells are text or bytes. */
export function dbf(fields, rows, { driver = 0, deleted = [] } = {}) {
  const header = Buffer.alloc(33 + 32 * fields.length);
  const recordBytes = fields.reduce((total, field) => total + field[2], 1);
  header[0] = 3;
  header.writeUInt32LE(rows.length, 4);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(recordBytes, 10);
  header[29] = driver;
  header[header.length - 1] = 0x0d;
  fields.forEach(([name, letter, width, decimals = 0], i) => {
    header.write(name, 32 + 32 * i);
    header.write(letter, 43 + 32 * i);
    header.set([width, width > 255 ? width >> 8 : decimals], 48 + 32 * i);
  });
  const records = rows.flatMap((cells, row) => [
    Buffer.from(deleted.includes(row) ? '*' : ' '),
    ...cells.map((cell, i) =>
      Buffer.concat([Buffer.from(cell), Buffer.alloc(255, ' ')], fields[i][2]),
    ),
  ]);
  return Buffer.concat([header, ...records]);
}

/** A GeoPackage geometry of the given well-known binary type: counts first, then ordinates. */
export function gpkgGeometry(type, counts, ordinates) {
  const head = Buffer.from([0x47, 0x50, 0, 1, 0, 0, 0, 0, 1]);
  return Buffer.concat([head, int32(type), ...counts.map((n) => int32(n)), doubles(ordinates)]);
}

/** Has SQLite itself write a GeoPackage. Each layer's geometry is in `geom`. */
export function geoPackage(path, layers, fill, { srs = 4326, pageSize = 512 } = {}) {
  const database = new sqlite.Database(path);
  database.exec(`
    PRAGMA page_size = ${pageSize};
    BEGIN;
    CREATE TABLE gpkg_contents (table_name TEXT);
    CREATE TABLE gpkg_geometry_columns (table_name TEXT, column_name TEXT, srs_id INTEGER);
    CREATE TABLE gpkg_spatial_ref_sys (srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT,
      organization_coordsys_id INTEGER, definition TEXT);
    INSERT INTO gpkg_spatial_ref_sys VALUES (4326, 'epsg', 4326, ''), (-1, 'NONE', -1, 'undefined');
  `);
  for (const name of layers) {
    database.run("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?)", [name, srs]);
  }
  fill(database);
  if (database.inTransaction) database.exec('COMMIT');
  database.close();
  return path;
}
