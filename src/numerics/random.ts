// Marsaglia and Tsang's ziggurat: 256 layers of equal area cover exp(−z²/2), the lowest one holding the tail.
const LAYERS = 256;
const TAIL_START = 3.654152885361009;
const LAYER_AREA = 0.004928673233974655;

const bell = (z: number): number => Math.exp(-0.5 * z * z);

/** Layer i is WIDTHS[i] wide, and lies between HEIGHTS[i] and HEIGHTS[i + 1]. */
const WIDTHS = new Float64Array(LAYERS + 1);
WIDTHS[0] = LAYER_AREA / bell(TAIL_START);
WIDTHS[1] = TAIL_START;
for (let i = 2; i < LAYERS; i++) WIDTHS[i] = Math.sqrt(-2 * Math.log(LAYER_AREA / WIDTHS[i - 1] + bell(WIDTHS[i - 1])));
const HEIGHTS = WIDTHS.map(bell);

const rotate = (bits: number, by: number): number => (bits << by) | (bits >>> (32 - by));

/** MurmurHash3's finaliser: one-to-one on 32 bits, with every input bit reaching every output bit. */
function scramble(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/** Blackman and Vigna's xoshiro128**. Each pair of whole numbers, a seed under 2⁵³ and a stream, starts it elsewhere. */
export class Random {
  private readonly state: Int32Array;

  constructor(seed: number, stream: number) {
    const state = Int32Array.of(seed % 2 ** 32, Math.floor(seed / 2 ** 32), stream, 0);
    // The generator is linear, so neighbouring seeds must be spread by something that is not.
    for (let i = 0; i < 12; i++) state[i & 3] = scramble((state[i & 3] + state[(i + 3) & 3] + 0x9e3779b9) | 0);
    this.state = state;
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    return (this.bits() + 2 ** 31 + 0.5) * 2 ** -32;
  }

  normal(): number {
    for (;;) {
      // The low 8 bits pick the layer and the other 24 the place in it, so the two are independent.
      const bits = this.bits();
      const layer = bits & (LAYERS - 1);
      const z = ((bits >> 8) + 0.5) * 2 ** -23 * WIDTHS[layer];
      if (Math.abs(z) < WIDTHS[layer + 1]) return z;
      if (layer === 0) return Math.sign(z) * this.tail();
      if (HEIGHTS[layer] + this.uniform() * (HEIGHTS[layer + 1] - HEIGHTS[layer]) < bell(z)) return z;
    }
  }

  fillNormal(target: Float64Array): void {
    for (let i = 0; i < target.length; i++) target[i] = this.normal();
  }

  private tail(): number {
    for (;;) {
      const excess = -Math.log(this.uniform()) / TAIL_START;
      if (-2 * Math.log(this.uniform()) > excess * excess) return TAIL_START + excess;
    }
  }

  private bits(): number {
    const { state } = this;
    const first = state[0];
    const second = state[1];
    const third = state[2] ^ first;
    const fourth = state[3] ^ second;
    state[0] = first ^ fourth;
    state[1] = second ^ third;
    state[2] = third ^ (second << 9);
    state[3] = rotate(fourth, 11);
    return Math.imul(rotate(Math.imul(second, 5), 7), 9);
  }
}
