// The main job, as a user's script. It prints the rows, and how many tasks workers answered.
let tasksOnWorkers = 0;
process.on('worker', (worker) =>
  worker.on('message', (reply) => (tasksOnWorkers += 'result' in reply)),
);

async function main() {
  const { configure, RasterFrame, VectorFrame } =
    process.argv[2] === 'require' ? require('geoframes') : await import('geoframes');
  configure({ threads: 2 });
  const wkt = 'POLYGON ((-1e5 -1e5, 5e5 -1e5, 5e5 5e5, -1e5 5e5, -1e5 -1e5))';
  const query = VectorFrame.fromRows([{ name: 'all', wkt }], { wkt: 'wkt', crs: 3857 })
    .zonalStats(RasterFrame.read('three.tif'), ['count', 'sum'])
    .withColumn('twice', '2 * sum')
    .drop('geometry');
  // The calling thread can finish a small job before a worker has started.
  let rows;
  for (let round = 0; round < 200 && tasksOnWorkers === 0; round++) rows = await query.toRows();
  console.log(JSON.stringify({ rows, tasksOnWorkers }));
}

main();
