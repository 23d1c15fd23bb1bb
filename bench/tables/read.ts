import { VectorFrame } from 'geoframes';
import { readRequest, timed } from '../harness/program.js';

const { path } = readRequest<{ path: string }>();

// Both sides end with every column and geometry decoded, in a frame in memory.
await timed(
  () => VectorFrame.read<{ id: number; name: string; value: number }>(path).cache(),
  async (frame) => {
    const [{ count, sum, names }] = await frame
      .agg({ count: ['id', 'count'], sum: ['value', 'sum'], names: ['name', 'variety'] })
      .toRows();
    const last = await frame.filter('id >= first', { first: count - 1000 }).toRows();
    const corners = last.flatMap(({ geometry }) =>
      geometry?.type === 'Polygon' ? geometry.coordinates.flat(2) : [],
    );
    return [count, sum, names, corners.reduce((total, value) => total + value, 0)];
  },
);
