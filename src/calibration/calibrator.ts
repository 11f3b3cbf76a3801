import type { Entrance } from '../model/forecast/forecaster.js';
import type { Model } from '../model/model.js';
import { type Activity, addReturn, addUsual, noActivity, surgeOf } from './activity.js';
import { Correction } from './correction.js';
import { addToGrain, GRAIN_RETURNS, type Grain, noGrain } from './grain.js';
import { Hindsight, type HindsightSnapshot } from './hindsight.js';
import { HorizonLearner, type HorizonSnapshot } from './horizon-learner.js';
import { ruleOf } from './outcomes.js';
import { type IndexWindow, Outlook } from './outlook.js';
import { RunningScore, type RunningScoreSnapshot } from './running-score.js';
import { headlineColumn } from './scorecard.js';
import { flatSeasons, learnSeasons, type Seasons } from './seasons.js';
import { unboxed } from './unboxed.js';

/** A win over the chain counts once it has lasted this many bars, and this many horizons. */
const PROOF_BARS = 1000;
const PROOF_HORIZONS = 10;

/** Working space for one bar, which all symbols share. */
const outlook = new Outlook();

/** It shares arrays with the calibrator, so encode it before the next bar. */
export interface CalibratorSnapshot {
  proven: boolean;
  activity: Activity;
  grain: Grain;
  seasons: Seasons;
  hindsight: HindsightSnapshot;
  learners: HorizonSnapshot[];
  score: RunningScoreSnapshot;
}

/** One symbol's learned correction of the chain. At each bar: `observe`, then `adopt` any new model, then `calibrate`. */
export class Calibrator {
  readonly score: RunningScore;
  /** Whether it has yet beaten the chain. */
  private proven = false;
  private activity = noActivity();
  private grain = noGrain();
  private seasons = flatSeasons();
  private readonly hindsight: Hindsight;
  private readonly learners: HorizonLearner[];
  private readonly headline: HorizonLearner;
  private readonly lastHorizon: number;

  constructor(horizons: readonly number[], longestMemory: number) {
    this.lastHorizon = horizons[horizons.length - 1];
    this.hindsight = new Hindsight(Math.max(this.lastHorizon + longestMemory, GRAIN_RETURNS));
    this.learners = horizons.map((horizon, column) => new HorizonLearner(horizons[column - 1] ?? 0, horizon));
    this.headline = this.learners[headlineColumn(horizons)];
    this.score = new RunningScore(horizons, this.hindsight);
  }

  /** Takes the next return, and learns from the forecasts that it settles. */
  observe(logReturn: number, endMs: number): void {
    const { activity, hindsight } = this;
    const surge = surgeOf(activity);
    addUsual(activity, learnSeasons(this.seasons, endMs, addReturn(activity, logReturn), surge));
    this.remember(logReturn);
    for (const learner of this.learners) learner.settle(hindsight);
    this.score.settle();
  }

  /** Goes on from other returns than the ones observed last. Their times are not known, so they teach nothing. */
  skipTo(latestReturns: readonly number[]): void {
    for (const learner of this.learners) learner.dropUnsettled();
    this.score.dropUnsettled();
    for (const logReturn of latestReturns) {
      addReturn(this.activity, logReturn);
      this.remember(logReturn);
    }
  }

  /** The model of the forecasts from the latest bar on. */
  adopt(model: Model): void {
    this.hindsight.adopt(ruleOf(model));
    this.grain = noGrain();
    for (const logReturn of this.hindsight.latest(GRAIN_RETURNS)) addToGrain(this.grain, logReturn, model);
  }

  /** Corrects the latest bar's forecast, and keeps it to learn from. Null until the correction has beaten the chain. */
  calibrate(index: IndexWindow, chain: Entrance): Entrance | null {
    const { bar } = this.hindsight;
    const rule = this.hindsight.ruleAt(bar);
    const { activity, grain, seasons } = this;
    outlook.start(rule, index, { activity, grain, seasons }, this.lastHorizon);
    const correction = new Correction(chain, index.regime - 1, rule.memory, outlook);
    for (const learner of this.learners) {
      learner.begin(outlook);
      correction.addHorizon(learner);
      learner.end(bar);
    }
    const { barsLearned, horizon, trust } = this.headline;
    this.proven ||= barsLearned >= Math.max(PROOF_BARS, PROOF_HORIZONS * horizon) && trust > 0.5;
    return this.proven ? correction.chances : null;
  }

  snapshot(): CalibratorSnapshot {
    const { proven, activity, grain, seasons, hindsight, score } = this;
    const learners = this.learners.map((learner) => learner.snapshot());
    return { proven, activity, grain, seasons, learners, hindsight: hindsight.snapshot(), score: score.snapshot() };
  }

  /** Takes back only what holds under any options. */
  restoreSeasons(saved: CalibratorSnapshot): void {
    this.seasons = { ...saved.seasons, shares: unboxed(saved.seasons.shares) };
  }

  restore(saved: CalibratorSnapshot): void {
    this.restoreSeasons(saved);
    this.proven = saved.proven;
    const { sizes, usuals, trends } = saved.activity;
    this.activity = { ...saved.activity, sizes: unboxed(sizes), usuals: unboxed(usuals), trends: unboxed(trends) };
    this.grain = saved.grain;
    this.hindsight.restore(saved.hindsight);
    for (const [column, learner] of this.learners.entries()) learner.restore(saved.learners[column]);
    this.score.restore(saved.score);
  }

  private remember(logReturn: number): void {
    const { rule } = this.hindsight;
    this.hindsight.push(logReturn);
    if (rule) addToGrain(this.grain, logReturn, rule);
  }
}
