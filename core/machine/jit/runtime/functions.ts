/** The indexes of the functions in the runtime's module. */
export const enum Own {
  // Imported from JavaScript.
  takeStep,
  catchUp,
  runOut,
  // Those that regions import, in the order of `Import`.
  forward,
  refill,
  leave,
  step,
  interrupt,
  returnFromInterrupt,
  // The rest.
  translate,
  fillTlb,
  preempt,
  run,
}
