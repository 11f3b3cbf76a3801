import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src/errors.js';
import { firstEntrance } from '../../../src/model/forecast/first-entrance.js';
import { MAX_HORIZON } from '../../../src/model/limits.js';
import type { Model } from '../../../src/model/model.js';
import { paperModel } from '../../../src/model/paper-model.js';
import { describeWith, sharedData, sharedPath } from '../../support/parts.js';
import { anyCase, extremeWindows, largestGap, rowsOf, simulatePaths, sumOverPaths } from './oracles.js';

const [calm, wild] = extremeWindows(paperModel);

describeWith([sharedData], 'the expected forecasts', () => {
  it('are met to 1e-9 up to the memory, and to 0.02 beyond', () => {
    const vectors = JSON.parse(readFileSync(sharedPath('vectors/forecasts.json'), 'utf8'));
    expect(vectors).toHaveLength(8);
    for (const { states, regime, exact, simulated } of vectors) {
      const forecast = firstEntrance(paperModel, states, 1000);
      expect(forecast.regime).toBe(regime);
      expect(largestGap(exact, forecast)).toBeLessThan(1e-9);
      const enter = forecast.enter.map((row) => simulated.horizons.map((horizon: number) => row[horizon - 1]));
      expect(largestGap({ enter, leave: [] }, { enter: simulated.enter, leave: [] })).toBeLessThan(0.02);
    }
  });
});

describe('firstEntrance', () => {
  it.each([
    [6, 3],
    [4, 5],
    [2, 11],
  ])('equals the sum over paths up to a memory of %i with %i states', (memory, states) => {
    const property = fc.property(anyCase(memory, states), ({ model, window }) => {
      const forecast = firstEntrance(model, window, model.memory);
      expect(largestGap(forecast, sumOverPaths(model, window, model.memory))).toBeLessThan(1e-12);
    });
    fc.assert(property, { numRuns: 100 });
  });

  it('stays within 0.02 of the sum over paths past the memory', () => {
    const property = fc.property(anyCase(4, 4), ({ model, window }) => {
      expect(largestGap(firstEntrance(model, window, 100), sumOverPaths(model, window, 100))).toBeLessThan(0.02);
    });
    fc.assert(property, { numRuns: 20 });
  });

  it('gives chances that never fall, and no more for entering another regime than for leaving this one', () => {
    const property = fc.property(anyCase(20, 11), ({ model, window }) => {
      const forecast = firstEntrance(model, window, 400);
      for (const row of rowsOf(forecast)) {
        expect(row.findIndex((value, n) => !(value >= (row[n - 1] ?? 0) && value <= 1))).toBe(-1);
      }
      for (const row of forecast.enter.toSpliced(forecast.regime - 1, 1)) {
        expect(row.findIndex((value, n) => value > forecast.leave[n])).toBe(-1);
      }
    });
    fc.assert(property, { numRuns: 8 });
  });

  it('has no step where one method hands over to the next', () => {
    for (const row of rowsOf(firstEntrance(paperModel, calm, 70))) {
      for (const bar of [30, 31, 59, 60, 61])
        expect(row[bar] - row[bar - 1]).toBeLessThan(row[bar - 1] - row[bar - 2] + 0.005);
    }
  });

  it('gives the same minutes whatever the horizon', () => {
    const longest = rowsOf(firstEntrance(paperModel, wild, MAX_HORIZON));
    for (const horizon of [1, 17, 30, 31, 60, 333]) {
      expect(rowsOf(firstEntrance(paperModel, wild, horizon))).toEqual(longest.map((row) => row.slice(0, horizon)));
    }
  });

  it('never leaves an only regime', () => {
    const model = { ...paperModel, thresholds: [], matrices: [paperModel.matrices[0]] };
    const forecast = firstEntrance(model, wild, 100);
    expect(forecast).toEqual({ regime: 1, index: 4, enter: [Array(100).fill(1)], leave: Array(100).fill(0) });
  });

  it('never enters a regime that no path reaches', () => {
    const matrices = paperModel.matrices.map((matrix) => matrix.map(() => [0, 0.3, 0.4, 0.3, 0]));
    expect(
      firstEntrance({ ...paperModel, matrices }, calm, 500)
        .enter.slice(2)
        .flat(),
    ).toEqual(Array(1500).fill(0));
  });

  it('follows a model that runs like clockwork', () => {
    const always = (to: number) => [0, 1, 2].map(() => [0, 1, 2].map((state) => +(state === to)));
    const turn = [always(1)[0], always(2)[0], always(0)[0]];
    const matrices = [always(2), turn, always(0), always(1)];
    const model: Model = { ...paperModel, memory: 12, states: [0, 1, 2], thresholds: [1.2, 1.7, 2], matrices };
    for (const window of extremeWindows(model)) {
      expect(largestGap(firstEntrance(model, window, 60), simulatePaths(model, window, 60, 1))).toBe(0);
    }
  });

  it('sees a change to a model that it has met before', () => {
    const model = structuredClone(paperModel);
    const before = firstEntrance(model, calm, 100);
    model.matrices.reverse();
    expect(firstEntrance(model, calm, 100).leave[20]).toBeGreaterThan(before.leave[20] + 0.5);
    expect(firstEntrance(paperModel, calm, 100)).toEqual(before);
  });

  it.each([
    [calm.slice(1), 10, /29 states, but the model's memory is 30/],
    [calm.with(4, 3), 10, /State 3, at place 5/],
    [calm.with(0, 0.5), 10, /State 0.5/],
    [calm.with(0, Number.NaN), 10, /State NaN/],
    [calm, 0, /from 1 to 10000/],
    [calm, 2.5, /whole number/],
    [calm, MAX_HORIZON + 1, /from 1 to 10000/],
  ])('names what is wrong with its input (%#)', (window, horizon, message) => {
    expect(() => firstEntrance(paperModel, window, horizon)).toThrow(InputError);
    expect(() => firstEntrance(paperModel, window, horizon)).toThrow(message);
  });
});
