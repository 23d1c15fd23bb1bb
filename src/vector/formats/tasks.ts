import { defineTask } from '../../engine/task.js';

export const scanGeoJsonPiece = defineTask(
  'scanGeoJson',
  async () => (await import('./geojson/scan.js')).scanPiece,
);

export const readGeoJsonPiece = defineTask(
  'readGeoJson',
  async () => (await import('./geojson/scan.js')).readPiece,
);

export const readShapefilePiece = defineTask(
  'readShapefile',
  async () => (await import('./shapefile/read-piece.js')).readPiece,
);

export const readGeoPackagePiece = defineTask(
  'readGeoPackage',
  async () => (await import('./geopackage/read-piece.js')).readPiece,
);

export const keepInBoxTask = defineTask(
  'keepInBox',
  async () => (await import('./box-filter.js')).keepInBox,
);

export const readParquetGroup = defineTask(
  'readParquet',
  async () => (await import('./parquet/read-group.js')).readGroup,
);

export const writeParquetGroup = defineTask(
  'writeParquet',
  async () => (await import('./parquet/write-group.js')).writeGroup,
);

export const surveyRowsTask = defineTask(
  'surveyRows',
  async () => (await import('./survey-rows.js')).surveyRows,
);

export const readFlatGeobufPiece = defineTask(
  'readFlatGeobuf',
  async () => (await import('./flatgeobuf/read-piece.js')).readPiece,
);

export const writeFlatGeobufPiece = defineTask(
  'writeFlatGeobuf',
  async () => (await import('./flatgeobuf/write-piece.js')).writePiece,
);

export const writeGeoPackagePiece = defineTask(
  'writeGeoPackage',
  async () => (await import('./geopackage/write-piece.js')).writePiece,
);

export const writeShapefilePiece = defineTask(
  'writeShapefile',
  async () => (await import('./shapefile/write-piece.js')).writePiece,
);

export const writeParquetPart = defineTask(
  'writeParquetPart',
  async () => (await import('./parquet/write-part.js')).writePart,
);
