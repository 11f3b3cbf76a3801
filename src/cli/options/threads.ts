import { Option } from 'commander';
import { MAX_THREADS } from '../../model/limits.js';
import { integer } from './values.js';

export function symbolThreadsOption(): Option {
  return new Option('--threads <count>', 'threads to share the symbols (default: up to one for each core)').argParser(
    integer(1, MAX_THREADS),
  );
}
