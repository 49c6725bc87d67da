// Names. A program's are UTF-8, a long name is UTF-16, and a short one is 8 and 3 bytes of code
// page 850, padded with spaces.

#include <ctype.h>
#include <string.h>
#include <uchar.h>

#include "fat.h"

enum { STEM = 8, LOWER_CASE_STEM = 8, LOWER_CASE_EXTENSION = 16 };

bool __fat_parse_name(struct name *name, const char *text, size_t size) {
  mbstate_t state = {0};
  for (name->length = 0; size != 0 || !mbsinit(&state); name->length++) {
    if (name->length == MAX_NAME) return fail_with(ENAMETOOLONG);
    size_t used = mbrtoc16(&name->units[name->length], text, size, &state);
    if (used == (size_t)-3) continue; // the second of two surrogates
    if (used > size) return fail_with(EILSEQ);
    text += used, size -= used;
  }
  return true;
}

void __fat_print_name(char *text, const struct name *name) {
  mbstate_t state = {0};
  for (size_t i = 0; i < name->length; i++) {
    size_t size = c16rtomb(text, name->units[i], &state);
    if (size == (size_t)-1) *text++ = '?';
    else text += size;
  }
  *text = 0;
}

bool __fat_is_allowed(const struct name *name) {
  unsigned unit = 0;
  for (size_t i = 0; i < name->length; i++) {
    unit = name->units[i];
    if (unit < ' ' || (unit >= 0x7F && unit < 0xA0) || unit == 0xFFFF) return false;
    if (unit < 0x80 && strchr("\"*/:<>?\\|", unit)) return false;
  }
  return unit != '.' && unit != ' ';
}

// The small letter for a capital one of Latin, Greek or Cyrillic.
static unsigned lower_case(unsigned c) {
  if (c < 0x80) return tolower(c);
  if ((c >= 0xC0 && c <= 0xDE && c != 0xD7) || (c >= 0x391 && c <= 0x3AB)) return c + 0x20;
  if (c >= 0x400 && c <= 0x42F) return c + (c < 0x410 ? 0x50 : 0x20);
  if ((c >= 0x100 && c <= 0x137 && c != 0x130) || (c >= 0x14A && c <= 0x177)) return c | 1;
  if ((c >= 0x139 && c <= 0x148) || (c >= 0x179 && c <= 0x17E)) return c + c % 2;
  return c;
}

bool __fat_same_name(const struct name *a, const struct name *b) {
  if (a->length != b->length) return false;
  for (size_t i = a->length; i-- != 0;) {
    unsigned x = a->units[i], y = b->units[i];
    if (x != y && lower_case(x) != lower_case(y)) return false;
  }
  return true;
}

static void append_part(struct name *name, const uint8_t *bytes, size_t size, bool is_lower) {
  static const char16_t upper_half[] =
    u"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒ"
    u"áíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐"
    u"└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀"
    u"ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00AD±‗¾¶§÷¸°¨·¹³²■\u00A0";
  while (size != 0 && bytes[size - 1] == ' ') size--;
  for (size_t i = 0; i < size; i++) {
    // 0xE5 would mark the slot as deleted, so 5 stands for it.
    unsigned byte = bytes[i] == 5 ? 0xE5 : bytes[i];
    unsigned unit = byte < 0x80 ? byte : upper_half[byte - 0x80];
    name->units[name->length++] = is_lower ? lower_case(unit) : unit;
  }
}

void __fat_decode_short(struct name *name, const uint8_t *short_name, unsigned case_flags) {
  name->length = 0;
  append_part(name, short_name, STEM, case_flags & LOWER_CASE_STEM);
  if (short_name[STEM] == ' ') return;
  name->units[name->length++] = '.';
  append_part(name, short_name + STEM, SHORT_NAME - STEM, case_flags & LOWER_CASE_EXTENSION);
}

// Returns how many bytes it has filled.
static size_t encode_part(uint8_t *to, size_t room, const uint16_t *from, const uint16_t *end) {
  size_t size = 0;
  for (; from < end && size < room; from++) {
    if (*from == ' ' || *from == '.') continue;
    bool is_allowed = *from < 0x80 && (isalnum(*from) || strchr("$%'-_@~`!(){}^#&", *from));
    to[size++] = is_allowed ? toupper(*from) : '_';
  }
  return size;
}

void __fat_encode_short(uint8_t *short_name, const struct name *name, unsigned number) {
  const uint16_t *start = name->units, *end = start + name->length, *dot = end;
  while (start < end && (*start == '.' || *start == ' ')) start++;
  for (const uint16_t *at = start; at < end; at++) {
    if (*at == '.') dot = at;
  }
  size_t tail = number != 0;
  for (unsigned rest = number; rest != 0; rest /= 10) tail++;
  memset(short_name, ' ', SHORT_NAME);
  uint8_t *at = short_name + encode_part(short_name, STEM - tail, start, dot) + tail;
  for (; number != 0; number /= 10) *--at = '0' + number % 10;
  if (tail != 0) *--at = '~';
  encode_part(short_name + STEM, SHORT_NAME - STEM, dot, end);
}
