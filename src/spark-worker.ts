import { serveBatches } from './engine/spark/serve-batches.js';
import { registry } from './registry.js';

void serveBatches(registry, Number(process.argv[2]), Number(process.argv[3]));
