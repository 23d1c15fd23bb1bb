export const ALIGN_METHODS = ['nearest', 'bilinear', 'cubic', 'average', 'mode', 'sum'] as const;
export type AlignMethod = (typeof ALIGN_METHODS)[number];
