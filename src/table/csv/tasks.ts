import { defineTask, type NoInputs } from '../../engine/task.js';
import type { Table } from '../table.js';
import type { ReadInputs, ReadSpec } from './read-piece.js';
import type { KeptNumbers, PieceSurvey, SurveySpec } from './survey-piece.js';

export const surveyCsvTask = defineTask<SurveySpec, NoInputs, KeptNumbers, PieceSurvey>(
  'surveyCsv',
  async () => (await import('./survey-piece.js')).surveyPiece,
);

export const readCsvTask = defineTask<ReadSpec, ReadInputs, Table, void>(
  'readCsv',
  async () => (await import('./read-piece.js')).readPiece,
);
