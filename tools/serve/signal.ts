// The two ways in which the page's state reaches its panels.

/** Something that happens. */
export class Topic<T = void> {
  readonly #listeners: ((value: T) => void)[] = [];

  on(listener: (value: T) => void): void {
    this.#listeners.push(listener);
  }

  emit(value: T): void {
    for (const listener of this.#listeners) listener(value);
  }
}

/** A value that changes. */
export class Signal<T> extends Topic<T> {
  #value: T;

  constructor(value: T) {
    super();
    this.#value = value;
  }

  get value(): T {
    return this.#value;
  }

  set value(value: T) {
    if (value === this.#value) return;
    this.#value = value;
    this.emit(value);
  }
}

/** Calls `draw` now, and after each change to one of `sources`. */
export function watch(sources: { on(listener: () => void): void }[], draw: () => void): void {
  for (const source of sources) source.on(draw);
  draw();
}
