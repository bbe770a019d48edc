import { report, sound } from "./api.js";

const RATE = 48000;
const PIECE_SECONDS = 2;
/** Time for the first piece to be queued. */
const LEAD = 0.05;

/** The clock of a playback. With a soundtrack it is the sound's own, so pictures keep time with that. */
export class Player {
  /** @type {AudioContext | null} */
  #context = null;
  #stopped = false;
  #now = () => performance.now() / 1000;
  #origin = 0;
  #from;

  /** @param {number} from */
  constructor(from) {
    this.#from = from;
  }

  get time() {
    return Math.max(this.#from, this.#now() - this.#origin);
  }

  /** @param {boolean} withSound */
  async start(withSound) {
    const context = withSound ? (this.#context = new AudioContext({ sampleRate: RATE })) : null;
    const first = context && (await sound(this.#from, PIECE_SECONDS).catch(report));
    // A machine with no sound device may never start the context.
    const heard = context && first && (await Promise.race([context.resume().then(() => true, () => false), new Promise((no) => setTimeout(no, 500))]));
    if (heard) this.#now = () => context.currentTime - (context.outputLatency || 0);
    this.#origin = (heard ? context.currentTime + LEAD : this.#now()) - this.#from;
    if (heard) void this.#feed(context, first);
  }

  stop() {
    if (!this.#stopped) void this.#context?.close();
    this.#stopped = true;
  }

  /**
   * @param {AudioContext} context
   * @param {Float32Array} samples
   */
  async #feed(context, samples) {
    for (let time = this.#from; !this.#stopped && samples.length > 0; samples = await sound((time += PIECE_SECONDS), PIECE_SECONDS)) {
      const buffer = context.createBuffer(2, samples.length / 2, RATE);
      for (const side of [0, 1]) buffer.getChannelData(side).set(samples.filter((_, i) => i % 2 === side));
      const source = new AudioBufferSourceNode(context, { buffer });
      source.connect(context.destination);
      // On a whole sample, or the joins would click.
      source.start(Math.round((this.#origin + time) * RATE) / RATE);
      await new Promise((resolve) => setTimeout(resolve, (time - PIECE_SECONDS - this.time) * 1000));
      if (this.#stopped) return;
    }
  }
}
