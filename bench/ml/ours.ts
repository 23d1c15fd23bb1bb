import { Frame, RasterFrame, VectorFrame, type Matrix } from 'geoframes';
import { sql } from 'geoframes/sql';
import { readRequest, timed } from '../harness/program.js';

export interface Request {
  readonly do: 'matrix' | 'held matrix' | 'sql' | 'verbs';
  readonly folder: string;
}

const { do: work, folder } = readRequest<Request>();
const megabytes = (): number => process.memoryUsage.rss() / 2 ** 20;

if (work === 'matrix' || work === 'held matrix') {
  const file = Frame.read(`${folder}/table.parquet`);
  const frame = work === 'matrix' ? file : await file.cache();
  const before = megabytes();
  // A sum that changes if any value stands in another place.
  const summarize = ({ data }: Matrix): number[] => {
    let sum = 0;
    for (let i = 0; i < data.length; i++) sum += data[i] * ((i % 7) + 1);
    return [sum, data.byteLength / 2 ** 20, before];
  };
  await timed(() => frame.toMatrix(Array.from({ length: 8 }, (_, i) => `f${i}`)), summarize);
} else {
  const zones = VectorFrame.read<{ name: string }>(`${folder}/zones.geojson`);
  const matches = zones.raptorJoin(RasterFrame.read(`${folder}/raster.tif`));
  const totals =
    work === 'sql'
      ? sql<{ n: number; total: number }>(
          'select name, count(*) n, sum(b1) total from matches group by name order by name',
          { matches },
        )
      : matches.groupBy('name').agg({ n: ['b1', 'count'], total: ['b1', 'sum'] });
  await timed<{ n: number; total: number | null }[]>(
    () => totals.toRows(),
    (rows) => rows.flatMap(({ n, total }) => [n, total]),
  );
}
