import { defineNode } from '../../plan.js';

export const flocksNode = defineNode('flocks', async () => (await import('./find.js')).operator);
