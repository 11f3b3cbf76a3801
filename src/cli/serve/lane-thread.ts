import { logThrough } from '../../kafka/lanes/calls.js';
import { Lane } from '../../kafka/lanes/lane.js';
import { serveLane } from '../../kafka/lanes/thread.js';
import { type filesRead, inheritFiles } from '../../option-files.js';
import { barSettings } from '../options/bars.js';
import type { ServeFlags } from '../options/server/serve.js';
import { laneSettings } from './lane-settings.js';

serveLane<{ flags: ServeFlags; files: typeof filesRead }>(async ({ flags, files }, plan, host) => {
  inheritFiles(files);
  const log = logThrough(host);
  return new Lane(await laneSettings(flags, await barSettings(flags, log), log, host.token), plan, host);
});
