// The command geoframes-cluster.
import { messageOf } from './engine/errors.js';
import { runTrialCluster } from './engine/spark/trial-cluster.js';

runTrialCluster(process.argv.slice(2)).catch((thrown) => {
  console.error(messageOf(thrown));
  process.exitCode = 1;
});
