// Where the assembler and the compiler refuse, so that no source exhausts time, memory or the stack.

export const MAX_SOURCE_SIZE = 64 << 20;
export const MAX_INCLUDE_DEPTH = 200;
export const MAX_CONDITION_DEPTH = 1000;
export const MAX_MACRO_DEPTH = 200;
/** Operators and parentheses in one expression, which bounds its depth too. */
export const MAX_OPERATORS = 1000;
/** Tokens in one run, counting each include and each expansion, but not an assembly source itself. */
export const MAX_TOKENS = 10_000_000;
/** Tokens that one use of a macro may grow to, and that one preprocessor line may have. */
export const MAX_EXPANSION = 1_000_000;
/** Long tokens and comments cost time too: this many characters count as one more token. */
export const CHARACTERS_PER_TOKEN = 16;
/**
 * Tokens that stay in memory: labels, `.set` names, macros' definitions, and
 * expressions that wait for a label. One from a macro counts once more for each macro around it.
 */
export const MAX_KEPT_TOKENS = 1_000_000;
/** Errors before the assembler stops, and warnings before it falls silent. */
export const MAX_MESSAGES = 50;
