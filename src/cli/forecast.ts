import { InvalidArgumentError, Option } from 'commander';
import { InputError, UsageError } from '../errors.js';
import { DEFAULT_HORIZON, firstEntrance, medianBars, windowFault } from '../model/forecast/first-entrance.js';
import { regimeLabel } from '../model/labels.js';
import { MAX_HORIZON } from '../model/limits.js';
import { type Model, stateOf } from '../model/model.js';
import { fileReturns } from './files/returns.js';
import { type BarFlags, barOptions } from './options/bars.js';
import { commandWith } from './options/command.js';
import { type FileFlags, fileOptions } from './options/files.js';
import { readModelFile } from './options/model.js';
import { integer, listOf } from './options/values.js';
import { type ForecastResult, forecastSummary } from './output/forecast-summary.js';
import { textLog } from './output/logs.js';
import { print } from './output/stdout.js';

interface ForecastFlags extends FileFlags, BarFlags {
  model: string;
  states?: number[];
  horizon: number;
  json?: boolean;
}

type Start = Pick<ForecastResult, 'symbol' | 'time' | 'states'>;

export const command = commandWith('forecast', 'give the chance of entering each regime by each minute ahead', [
  new Option('--model <file>', 'the model, as `fit --out` writes it').makeOptionMandatory(),
  new Option('--states <list>', 'the last m states, oldest first, as in --states=0,-1,2').argParser(listOf(state)),
  new Option('--horizon <minutes>', 'how far ahead').argParser(integer(1, MAX_HORIZON)).default(DEFAULT_HORIZON),
  new Option('--json', 'print the whole curves, a line of JSON for each symbol, in place of the summary'),
  ...fileOptions(),
  ...barOptions(),
])
  .argument('[file...]', 'tick files to forecast from the end of, in place of --states; - is stdin')
  .action(forecast);

async function forecast(paths: string[], flags: ForecastFlags): Promise<void> {
  if (flags.states && paths.length > 0) throw new UsageError('Give --states or tick files, not both.');
  if (!flags.states && paths.length === 0) {
    throw new UsageError('Give a window to start from: --states=0,-1,… (oldest first), or a tick file.');
  }
  const model = await readModelFile(flags.model);
  const starts = flags.states ? [givenStart(model, flags.states)] : await fileEnds(model, paths, flags);
  for (const [i, start] of starts.entries()) {
    const { regime, index, enter, leave } = firstEntrance(model, start.states, flags.horizon);
    const label = regimeLabel(regime, enter.length);
    const median = { enter: enter.map(medianBars), leave: medianBars(leave) };
    const result: ForecastResult = { ...start, regime, label, index, median, enter, leave };
    if (flags.json) await print(`${JSON.stringify(result)}\n`);
    else await print(`${i === 0 ? '' : '\n\n'}${forecastSummary(model, result)}`);
  }
}

function state(text: string): number {
  if (/^[-+]?\d+$/.test(text)) return Number(text) + 0;
  throw new InvalidArgumentError(`"${text}" is not a state. Give whole numbers with commas between, such as 0,-1,2.`);
}

function givenStart(model: Model, states: number[]): Start {
  const fault = windowFault(model, states);
  if (fault) throw new UsageError(fault);
  return { states };
}

/** Among several symbols, one with too few returns is only a warning. */
async function fileEnds(model: Model, paths: string[], flags: ForecastFlags): Promise<Start[]> {
  const { memory } = model;
  const symbols = await fileReturns(paths, flags);
  const starts: Start[] = [];
  for (const { symbol, returns, endsMs } of symbols) {
    if (returns.length >= memory) {
      const states = returns.slice(-memory).map((value) => stateOf(value, model));
      starts.push({ symbol, time: new Date(endsMs[endsMs.length - 1]).toISOString(), states });
      continue;
    }
    const fault = `Too few returns: there are ${returns.length}, and the model's memory is ${memory}. Give a longer history.`;
    if (symbols.length === 1) throw new InputError(`${symbol}: ${fault}`);
    textLog.warn(`${symbol} is left out. ${fault}`);
  }
  if (starts.length > 0) return starts;
  throw new InputError(`None of the ${symbols.length} symbols has the ${memory} returns that a forecast needs.`);
}
