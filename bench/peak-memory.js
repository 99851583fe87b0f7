// Prices the request on standard input, and prints the MB by which that raised this process's peak resident memory.
import { readFileSync } from 'node:fs';
import { price } from 'corridor-pricer';

const request = JSON.parse(readFileSync(0, 'utf8'));
const before = process.memoryUsage.rss();
let peak = before;
const watch = () => (peak = Math.max(peak, process.memoryUsage.rss()));
price(request, { progress: watch });
console.log((watch() - before) / 2 ** 20);
