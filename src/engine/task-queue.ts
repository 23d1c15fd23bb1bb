import { hasRoomForTask, onNetworkWait } from './remote/context.js';

/** Runs one thread's tasks in order: one at a time, unless those under way wait for downloads. */
export class TaskQueue {
  readonly close: () => void = onNetworkWait(() => setImmediate(this.startNext));
  private readonly waiting: (() => Promise<void>)[] = [];
  private running = 0;

  /** `onChange` hears how many tasks are under way. */
  constructor(private readonly onChange?: (running: number) => void) {}

  add<Result>(task: () => Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.waiting.push(() => task().then(resolve, reject));
      this.startNext();
    });
  }

  private readonly startNext = (): void => {
    if (this.waiting.length > 0 && hasRoomForTask(this.running)) {
      this.running++;
      void this.waiting.shift()!().finally(() => {
        // Among downloads, a turn of the event loop lets those that are done go first.
        if (--this.running === 0) this.startNext();
        else setImmediate(this.startNext);
      });
    }
    this.onChange?.(this.running);
  };
}
