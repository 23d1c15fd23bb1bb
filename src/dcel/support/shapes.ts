// When typed arrays press on memory, V8 forgets the hidden class of any object with no live
// instance, and throws away the machine code that was compiled for it. Between two cells that is
// true of every helper object, so the loops would be compiled again and again.

const HOLD_MILLISECONDS = 20_000;

const held = new Set<unknown>();
const instances = new Set<object>();

/** Keeps one object of each kind alive for a while, and returns the object. */
export function holdShape<Instance extends object>(
  instance: Instance,
  kind: unknown = instance.constructor,
): Instance {
  if (!held.has(kind)) hold(instance, kind);
  return instance;
}

function hold(instance: object, kind: unknown): void {
  held.add(kind);
  instances.add(instance);
  setTimeout(() => held.delete(kind) && instances.delete(instance), HOLD_MILLISECONDS).unref();
}
