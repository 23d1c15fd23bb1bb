// The progress bar of a query, in a terminal or a notebook.
import type { JobWatcher, StageRecord } from '../../engine/stage-record.js';
import { element, escapeText } from './markup.js';
import { currentNotebook, type Notebook } from './notebook.js';
import { formatBytes, formatCount, formatWait } from './quantities.js';

/** Quick queries show nothing. */
const QUIET_MILLISECONDS = 1000;
const REDRAW_MILLISECONDS = 200;
const BAR_WIDTH = 24;

interface Status {
  readonly stage: string;
  /** From 0 to 1, if the stage knows how many tasks it has. */
  readonly share: number | null;
  readonly details: string;
}

interface Screen {
  draw(status: Status): void;
  clear(): void;
}

/** Stages feed each other, so several may be under way: one that knows its length tells most. */
function statusOf(stages: readonly StageRecord[], start: number, now: number): Status {
  const begun = stages.filter(({ submitted }) => submitted > 0);
  const running = begun.filter(({ isOver }) => !isOver);
  const stage = running.find(({ total }) => total !== null) ?? running.at(-1) ?? begun.at(-1);
  const bytesRead = stages.reduce((sum, each) => sum + each.bytesRead, 0);
  const details = [`${formatWait(now - start)} so far`];
  if (bytesRead > 0) details.push(`${formatBytes(bytesRead)} read`);
  if (!stage) return { stage: 'planning', share: null, details: details.join(', ') };
  const { name, done, total } = stage;
  if (!total) details.unshift(`${formatCount(done)} ${done === 1 ? 'task' : 'tasks'}`);
  else if (done > 0 && done < total) {
    const left = ((stage.end - stage.start) / done) * total - (now - stage.start);
    details.unshift(`about ${formatWait(left)} left`);
  }
  return { stage: name, share: total ? done / total : null, details: details.join(', ') };
}

const percent = (share: number): string => `${Math.floor(100 * share)}%`;

function terminalScreen(stream: NodeJS.WriteStream): Screen {
  return {
    draw({ stage, share, details }) {
      const bar = (part: number): string =>
        `${'█'.repeat(Math.round(BAR_WIDTH * part)).padEnd(BAR_WIDTH, '░')} ${percent(part)}`;
      const line = [stage, ...(share === null ? [] : [bar(share)]), details].join('  ');
      // A line that wrapped could not be drawn over.
      stream.write(`\r${line.slice(0, (stream.columns || 80) - 1)}\x1b[K\r`);
    },
    clear: () => void stream.write('\r\x1b[K'),
  };
}

function notebookScreen(notebook: Notebook): Screen {
  const display = notebook.newDisplay();
  return {
    draw({ stage, share, details }) {
      const bar = element('progress', { max: 1, value: share ?? undefined }, '');
      const text = [stage, ...(share === null ? [] : [percent(share)]), details].join(' · ');
      display.html(element('div', { style: 'font-size:12px' }, `${bar} ${escapeText(text)}`));
    },
    clear: () => display.html(''),
  };
}

/** Queries that run side by side would draw over each other, so one has the screen at a time. */
let drawing: Screen | undefined;

class ProgressBar implements JobWatcher {
  private readonly start = performance.now();
  private nextDraw = this.start + QUIET_MILLISECONDS;
  private stages: readonly StageRecord[] = [];
  private readonly timer = setInterval(() => this.draw(), REDRAW_MILLISECONDS).unref();

  constructor(private readonly screen: Screen) {}

  update(stages: readonly StageRecord[]): void {
    this.stages = stages;
    this.draw();
  }

  makeRoom(): void {
    if (drawing !== this.screen) return;
    this.screen.clear();
    drawing = undefined;
  }

  close(): void {
    clearInterval(this.timer);
    this.nextDraw = Infinity;
    this.makeRoom();
  }

  private draw(): void {
    const now = performance.now();
    if (now < this.nextDraw || (drawing ??= this.screen) !== this.screen) return;
    this.nextDraw = now + REDRAW_MILLISECONDS / 2;
    this.screen.draw(statusOf(this.stages, this.start, now));
  }
}

/** A bar for a query that starts now, unless nobody is looking. */
export function progressBar(): JobWatcher | undefined {
  const notebook = currentNotebook();
  if (notebook) return new ProgressBar(notebookScreen(notebook));
  const isWatched = process.stderr.isTTY && process.stdout.isTTY && process.env.TERM !== 'dumb';
  return isWatched ? new ProgressBar(terminalScreen(process.stderr)) : undefined;
}
