// Input from the keyboard. What comes from a pipe or a file is passed on as it is. A terminal is in
// raw mode, so here its line is echoed, and can be corrected until Enter is pressed.

#include <stdio.h>

#include "machine.h"

#define CONTROL(letter) ((letter) - '@')

enum { ESCAPE = 0x1B, DELETE = 0x7F, MAX_LINE = 1024 };

static struct {
  char bytes[MAX_LINE];
  size_t length, delivered;
  int last_key;
} line;

static unsigned status(void) { return ducky_port8(__machine.keyboard + KBD_MMIO_STATUS); }
static bool has_news(void) { return status() != 0; }

static int next_byte(void) {
  if (status() == 0) __wait_until(has_news);
  return status() & KBD_STATUS_WAITING ? ducky_port8(__machine.keyboard + KBD_MMIO_DATA) : EOF;
}

bool __is_terminal(void) {
#ifdef KBD_MMIO_TERMINAL
  return __machine.keyboard && ducky_port8(__machine.keyboard + KBD_MMIO_TERMINAL);
#else
  return false;
#endif
}

static void echo(char byte) {
  if (__machine.tty) ducky_port8(__machine.tty + TTY_MMIO_DATA) = byte;
}

// Any line end is one '\n', and keys such as the arrows, which are escape sequences, are skipped.
static int next_key(void) {
  int key = next_byte();
  for (;;) {
    bool ends_pair = key == '\n' && line.last_key == '\r';
    line.last_key = key;
    if (key != ESCAPE && !ends_pair) return key == '\r' ? '\n' : key;
    key = next_byte();
    if (ends_pair || (key != '[' && key != 'O')) continue;
    do key = next_byte();
    while (key >= ' ' && key < '@');
    if (key >= '@') key = next_byte();
  }
}

// Takes back one character, with all its bytes of UTF-8.
static void erase(void) {
  if (line.length == 0) return;
  do line.length--;
  while (line.length > 0 && (line.bytes[line.length] & 0xC0) == 0x80);
  echo('\b'), echo(' '), echo('\b');
}

static void erase_word(void) {
  while (line.length > 0 && line.bytes[line.length - 1] == ' ') erase();
  while (line.length > 0 && line.bytes[line.length - 1] != ' ') erase();
}

static void edit_line(void) {
  line.length = line.delivered = 0;
  for (int key = 0; key != '\n';) {
    key = next_key();
    if (key == EOF || key == CONTROL('D')) return;
    if (key == DELETE || key == '\b') {
      erase();
    } else if (key == CONTROL('W')) {
      erase_word();
    } else if (key == CONTROL('U')) {
      while (line.length > 0) erase();
    } else if (key == '\n' || ((key >= ' ' || key == '\t') && line.length < MAX_LINE - 1)) {
      line.bytes[line.length++] = key;
      echo(key == '\t' ? ' ' : key); // A tab is shown one column wide, as it is erased.
    }
  }
}

ssize_t __read_console(char *into, size_t size) {
  size_t count = 0;
  if (__machine.keyboard == 0 || size == 0) return 0;
  if (line.delivered < line.length || __is_terminal()) {
    if (line.delivered == line.length) edit_line();
    for (; count < size && line.delivered < line.length; count++) {
      into[count] = line.bytes[line.delivered++];
    }
    return count;
  }
  // Stop at the end of a line, since whoever writes may be waiting for an answer to it.
  for (int byte; (byte = next_byte()) != EOF;) {
    into[count++] = byte;
    if (count == size || byte == '\n' || status() == 0) break;
  }
  return count;
}
