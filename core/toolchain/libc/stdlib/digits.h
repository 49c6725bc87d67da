#pragma once

// The value of a digit or a letter, or 36 for any other character.
static inline unsigned digit_value(int character) {
  unsigned digit = character - '0', letter = (character | 0x20) - 'a';
  return digit < 10 ? digit : letter < 26 ? 10 + letter : 36;
}
