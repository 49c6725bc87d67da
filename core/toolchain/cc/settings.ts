/** What the command line's flags come to, for the parts after the parser. */
export interface Settings {
  optimizes: boolean;
  /** Smaller code counts for more than faster code. */
  forSize: boolean;
  /** The library's functions mean what the standard says, and may be called or done in line. */
  builtins: boolean;
  /** Variables stay in memory, where a debugger can see and change them. */
  pinsVariables: boolean;
}
