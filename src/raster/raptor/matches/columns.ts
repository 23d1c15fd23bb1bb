/** Where a column of raptorJoin's result comes from. */
export type MatchColumn =
  | { readonly from: 'zone' | 'scene' | 'band'; readonly input: string; readonly name: string }
  | {
      readonly from: (typeof PIXEL_COLUMNS)[number] | 'zoneIndex' | 'coverage';
      readonly name: string;
    };

export const PIXEL_COLUMNS = ['pixelCol', 'pixelRow', 'pixelX', 'pixelY'] as const;

export function inputsFrom(columns: readonly MatchColumn[], from: MatchColumn['from']): string[] {
  return columns.flatMap((column) =>
    column.from === from && 'input' in column ? column.input : [],
  );
}
