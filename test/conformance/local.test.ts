import { configure } from 'geoframes';
import { describe } from 'vitest';
import { useExecutor } from '../../src/frame/settings.js';
import { hostileExecutor } from '../support/hostile-executor.js';
import { conformanceSuite } from './suite.js';

describe('on three threads', () =>
  conformanceSuite(() => {
    configure({ threads: 3 });
    return () => configure({ threads: undefined });
  }));

describe('with tasks serialized, reordered and repeated', () =>
  conformanceSuite(() => {
    useExecutor(hostileExecutor());
    return () => useExecutor(undefined);
  }));
