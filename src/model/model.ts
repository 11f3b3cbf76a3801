export type IndexFunction = 'square' | 'abs';

/** How returns become states, and states an index. */
export interface Grid {
  /** The window's length m, in bars. */
  memory: number;
  /** The grid step Δ: a return R is in state ceil(R / Δ − ½), clipped to the outer states. */
  delta: number;
  /** Consecutive integers that hold 0, rising. */
  states: number[];
  indexFunction: IndexFunction;
}

/** An Indexed Markov Chain, as a model file holds it. */
export interface Model extends Grid {
  format: 1;
  /** Rising index values. Regime r, counted from 1, is thresholds[r − 2] < index ≤ thresholds[r − 1]. */
  thresholds: number[];
  /** `matrices[regime − 1][from][to]`, with states in the order of `states`. */
  matrices: number[][][];
}

export function stateOf(logReturn: number, { delta, states }: Grid): number {
  const state = Math.ceil(logReturn / delta - 0.5);
  // Adding 0 turns −0 into 0.
  return Math.min(Math.max(state, states[0]), states[states.length - 1]) + 0;
}

/** The paper's f: what a state adds to the window sum. */
export function weightOf(state: number, indexFunction: IndexFunction): number {
  return indexFunction === 'square' ? state * state : Math.abs(state);
}

export function windowSumOf(window: ArrayLike<number>, indexFunction: IndexFunction): number {
  let sum = 0;
  for (let i = 0; i < window.length; i++) sum += weightOf(window[i], indexFunction);
  return sum;
}

/** Each threshold as the greatest window sum at or below it. In floats 0.7 × 90 falls just short of 63. */
export function cutsOf({ thresholds, memory }: Pick<Model, 'thresholds' | 'memory'>): number[] {
  return thresholds.map((threshold) => Math.floor(threshold * memory + 1e-9));
}

/** The regime that holds a window sum, counted from 1, the calmest. */
export function regimeOf(windowSum: number, cuts: readonly number[]): number {
  let regime = 1;
  while (regime <= cuts.length && windowSum > cuts[regime - 1]) regime++;
  return regime;
}

/** Rescales weights to sum to 1. */
export function normalisedRow(row: readonly number[]): number[] {
  const total = row.reduce((sum, value) => sum + value, 0);
  return row.map((value) => value / total);
}
