export const RULES = ['center', 'touched', 'fraction'] as const;

/** Which pixels belong to a feature, and with what weight. */
export type Rule = (typeof RULES)[number];

/** 'bilinear' gives a point its own pixel, whole, and the four nearest with their weights. */
export type ScanRule = Rule | 'bilinear';
