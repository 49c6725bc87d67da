// What the interpreter has seen the guest do. It is only ever a hint: regions are decoded afresh
// from memory, so a profile that is out of date costs speed and nothing else.

/** An instruction's address with its instruction set in the lowest bit. */
export type Spot = number;

/** A spot that control has arrived at. */
export interface Arrival {
  heat: number;
  /** How often it has got hot although it was compiled, which means that it was no entry. */
  misses: number;
  /** The instructions that have led here. */
  sources: Spot[];
}

/** An instruction that ends a stretch of straight code. */
export interface Departure {
  count: number;
  targets: Map<Spot, number>;
}

/** The first time, merging regions may cure it. After that, it must be made an entry. */
export function needsEntry(arrival: Arrival | undefined): boolean {
  return arrival !== undefined && arrival.misses > 1;
}

/** Spots and edges together. Past this the profile starts afresh. */
const MAX_SIZE = 1 << 18;
/** To one spot, or from one. */
const MAX_EDGES = 256;

export class Profile {
  readonly arrivals = new Map<Spot, Arrival>();
  readonly departures = new Map<Spot, Departure>();
  #size = 0;

  arrive(spot: Spot): Arrival {
    let arrival = this.arrivals.get(spot);
    if (!arrival) {
      this.#grow();
      this.arrivals.set(spot, arrival = { heat: 0, misses: 0, sources: [] });
    }
    return arrival;
  }

  travel(from: Spot, to: Spot): void {
    let departure = this.departures.get(from);
    if (!departure) {
      this.#grow();
      departure = { count: 0, targets: new Map() };
      this.departures.set(from, departure);
    }
    departure.count++;
    const times = departure.targets.get(to);
    if (times === undefined) {
      if (departure.targets.size === MAX_EDGES) return;
      this.#grow();
      const { sources } = this.arrive(to);
      if (sources.length < MAX_EDGES) sources.push(from);
    }
    departure.targets.set(to, (times ?? 0) + 1);
  }

  cool(spot: Spot): void {
    const arrival = this.arrivals.get(spot);
    if (arrival) arrival.heat = 0;
  }

  #grow(): void {
    if (++this.#size < MAX_SIZE) return;
    this.#size = 0;
    this.arrivals.clear();
    this.departures.clear();
  }
}
