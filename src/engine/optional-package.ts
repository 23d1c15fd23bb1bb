import { createRequire } from 'node:module';
import { GeoframesError, messageOf } from './errors.js';

/** Loads an optional peer dependency, or says how to install it. `user` is the verb that asks. */
export function requireOptional<Exports>(name: string, user: string): Exports {
  const require = createRequire(import.meta.url);
  const refusal = (state: string, cause: unknown): GeoframesError => {
    const message = `${user} needs the package ${name}, which ${state}. Install it with: npm install ${name}`;
    return new GeoframesError('MISSING_PACKAGE', message, { cause });
  };
  try {
    require.resolve(name);
  } catch (cause) {
    throw refusal('is not installed', cause);
  }
  try {
    return require(name) as Exports;
  } catch (cause) {
    throw refusal(`does not load (${messageOf(cause).split('\n')[0]})`, cause);
  }
}
