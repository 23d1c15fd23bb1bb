import { serveTasks } from './engine/serve-tasks.js';
import { registry } from './registry.js';

serveTasks(registry);
