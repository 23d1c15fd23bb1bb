import { defineTask, type NoInputs } from '../../engine/task.js';
import type { Table } from '../table.js';
import type { ReadSpec } from './read-piece.js';
import type { PieceSurvey, SurveySpec } from './survey-piece.js';

export const surveyCsvTask = defineTask<SurveySpec, NoInputs, never, PieceSurvey>(
  'surveyCsv',
  async () => (await import('./survey-piece.js')).surveyPiece,
);

export const readCsvTask = defineTask<ReadSpec, NoInputs, Table, void>(
  'readCsv',
  async () => (await import('./read-piece.js')).readPiece,
);
