/** A line of the results. */
export interface Finding {
  readonly work: string;
  /** Our time, and what it is compared with. */
  readonly measured: string;
  /** The ratio or figure that the target speaks of. */
  readonly result: string;
  readonly target?: string;
  readonly met?: boolean;
  /** How the answers compare. A difference that has no stated cause fails the run. */
  readonly answers?: string;
}

/** A suite's cases by name. Each yields its findings as it measures them. */
export type Suite = Readonly<Record<string, () => Iterable<Finding> | AsyncIterable<Finding>>>;

export const seconds = (value: number): string => `${value.toPrecision(3)} s`;
export const times = (ratio: number): string => `${ratio.toFixed(ratio < 10 ? 2 : 1)}×`;

/** Our run against a peer's, with the speed-up that is wanted, if one is. */
export function speedUp(
  work: string,
  ours: { readonly seconds: number },
  peerName: string,
  peer: { readonly seconds: number },
  { target, answers }: { readonly target?: number; readonly answers?: string },
): Finding {
  const ratio = peer.seconds / ours.seconds;
  return {
    work,
    measured: `${seconds(ours.seconds)}; ${peerName} ${seconds(peer.seconds)}`,
    result: times(ratio),
    target: target === undefined ? undefined : `≥ ${target}×`,
    met: target === undefined ? undefined : ratio >= target,
    answers,
  };
}

export const TABLE_HEAD = '| Work | Measured | Result | Target | Answers |\n|---|---|---|---|---|';

export function tableLine({
  work,
  measured,
  result,
  target = '',
  met,
  answers = '',
}: Finding): string {
  return `| ${work} | ${measured} | ${result} | ${target}${met === false ? ' **missed**' : ''} | ${answers} |`;
}
