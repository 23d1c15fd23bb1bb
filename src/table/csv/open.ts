import type { Job } from '../../engine/job.js';
import type { Field } from '../schema.js';
import type { TableSource } from '../table-source.js';
import { ColumnPlanner, indexOfColumn, type ColumnPlan } from './column-types.js';
import { surveyCsv, type CsvReadOptions, type SurveySettings } from './survey.js';
import { readCsvTask } from './tasks.js';

export function fieldOf({ name, type, integer }: ColumnPlan): Field {
  return integer ? { name, type, integer } : { name, type };
}

/** Surveys the whole file, so that the types hold for every row. */
export async function openCsv(
  location: string,
  options: CsvReadOptions,
  job: Job,
  settings?: SurveySettings,
): Promise<TableSource> {
  const survey = await surveyCsv(location, options, job, settings);
  for (const name of Object.keys(options.types ?? {})) indexOfColumn(survey, name, 'types');
  const plans = new ColumnPlanner(survey, options, job.warn).planAll();
  const { format, pieces } = survey;
  return {
    schema: plans.map(fieldOf),
    pieces: pieces.map((piece) => readCsvTask.call({ format, piece, plans }, {})),
  };
}
