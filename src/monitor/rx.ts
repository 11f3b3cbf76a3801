// The parts of RxJS that the pipeline uses. Importing its index parses 220 files, which would be a third of every start.
import { createRequire } from 'node:module';
import type * as Rx from 'rxjs';

const require = createRequire(import.meta.url);

export const { concatWith }: typeof Rx = require('rxjs/internal/operators/concatWith');
export const { defer }: typeof Rx = require('rxjs/internal/observable/defer');
export const { map }: typeof Rx = require('rxjs/internal/operators/map');
export const { mergeMap }: typeof Rx = require('rxjs/internal/operators/mergeMap');
export const { of }: typeof Rx = require('rxjs/internal/observable/of');
export const { pipe }: typeof Rx = require('rxjs/internal/util/pipe');
export const { Subject }: typeof Rx = require('rxjs/internal/Subject');
