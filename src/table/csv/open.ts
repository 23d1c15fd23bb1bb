import type { Job } from '../../engine/job.js';
import type { Field } from '../schema.js';
import type { TableSource } from '../table-source.js';
import { ColumnPlanner, type ColumnPlan } from './column-types.js';
import { surveyCsv, type CsvReadOptions, type SurveySettings } from './survey.js';
import { readCsvTask } from './tasks.js';

export interface CsvSource extends TableSource {
  /** Columns with no value at all, which may take their type from another file. */
  readonly untyped: readonly string[];
}

export function untypedNames(plans: readonly ColumnPlan[]): string[] {
  return plans.filter(({ blank }) => blank).map(({ name }) => name);
}

export function fieldOf({ name, type, integer }: ColumnPlan): Field {
  return integer ? { name, type, integer } : { name, type };
}

/** Surveys the whole file, so that the types hold for every row. */
export async function openCsv(
  location: string,
  options: CsvReadOptions,
  job: Job,
  settings?: SurveySettings,
): Promise<CsvSource> {
  const survey = await surveyCsv(location, options, job, settings);
  const plans = new ColumnPlanner(survey, options, job.warn).planAll();
  const { format, pieces } = survey;
  return {
    schema: plans.map(fieldOf),
    untyped: untypedNames(plans),
    pieces: pieces.map(({ piece, kept }) => readCsvTask.call({ format, piece, plans }, { kept })),
  };
}
