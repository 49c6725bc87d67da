// Names. Programs spell them in UTF-8, and the disk in UTF-16. Case is kept, but makes no
// difference between names.
//
// Every file also has a short name, of eight and three characters in upper case. Where that can
// say it all, with a flag for lower case, there is no long name.

#include <stdio.h>

#include "fs.h"

enum { BASE_SIZE = 8, EXTENSION_SIZE = 3, LOWER_BASE = 0x08, LOWER_EXTENSION = 0x10 };
enum { HIGH_SURROGATE = 0xD800, LOW_SURROGATE = 0xDC00, FIRST_PAIR = 0x10000 };

static bool is_between(unsigned value, unsigned first, unsigned last) {
  return value - first <= last - first;
}

// Takes one character of UTF-8. Returns -1 if it is malformed, or longer than it need be.
static int decode(const char **text, const char *end) {
  static const int least[] = {0, 0x80, 0x800, FIRST_PAIR};
  uint8_t first = *(*text)++;
  if (first < 0x80) return first;
  int more = first >= 0xF0 ? 3 : first >= 0xE0 ? 2 : 1, code = first & 0x3F >> more;
  if (!is_between(first, 0xC0, 0xF4) || end - *text < more) return -1;
  for (int i = 0; i < more; i++) {
    if ((**text & 0xC0) != 0x80) return -1;
    code = code << 6 | (*(*text)++ & 0x3F);
  }
  bool is_valid = is_between(code, least[more], 0x10FFFF) && !is_between(code, 0xD800, 0xDFFF);
  return is_valid ? code : -1;
}

int name_parse(struct name *name, const char *text, size_t size) {
  name->length = 0;
  for (const char *end = text + size; text != end;) {
    int code = decode(&text, end);
    if (code < 0) return -EILSEQ;
    if (name->length + (code >= FIRST_PAIR) >= MAX_NAME) return -ENAMETOOLONG;
    if (code >= FIRST_PAIR) {
      name->units[name->length++] = HIGH_SURROGATE + ((code - FIRST_PAIR) >> 10);
      code = LOW_SURROGATE + (code & 0x3FF);
    }
    name->units[name->length++] = code;
  }
  return 0;
}

// `text` has room for NAME_MAX bytes and a zero. Returns the length.
size_t name_print(const struct name *name, char *text) {
  static const uint8_t marks[] = {0, 0xC0, 0xE0, 0xF0};
  char *to = text;
  for (size_t i = 0; i < name->length; i++) {
    unsigned code = name->units[i];
    if (is_between(code, HIGH_SURROGATE, LOW_SURROGATE - 1) && i + 1 < name->length) {
      code = FIRST_PAIR + ((code & 0x3FF) << 10 | (name->units[++i] & 0x3FF));
    }
    int more = (code >= 0x80) + (code >= 0x800) + (code >= FIRST_PAIR);
    *to++ = marks[more] | code >> 6 * more;
    while (more-- > 0) *to++ = 0x80 | (code >> 6 * more & 0x3F);
  }
  *to = 0;
  return to - text;
}

// The small letters of Latin, Greek and Cyrillic, but for some rare ones. Where a capital is just
// one before its small letter, the two alternate.
static const struct {
  uint16_t first, last;
  int16_t to_capital;
} small_letters[] = {
  {0xE0, 0xF6, -32},   {0xF8, 0xFE, -32},   {0xFF, 0xFF, 121},   {0x101, 0x12F, -1},
  {0x133, 0x137, -1},  {0x13A, 0x148, -1},  {0x14B, 0x177, -1},  {0x17A, 0x17E, -1},
  {0x3AC, 0x3AC, -38}, {0x3AD, 0x3AF, -37}, {0x3B1, 0x3C1, -32}, {0x3C2, 0x3C2, -31},
  {0x3C3, 0x3CB, -32}, {0x3CC, 0x3CC, -64}, {0x3CD, 0x3CE, -63}, {0x430, 0x44F, -32},
  {0x450, 0x45F, -80}, {0x48B, 0x4BF, -1},  {0x1E01, 0x1E95, -1}, {0x1EA1, 0x1EFF, -1},
};

static unsigned upper(unsigned unit) {
  if (unit < 0x80) return is_between(unit, 'a', 'z') ? unit - 0x20 : unit;
  for (size_t i = 0; i < COUNT(small_letters); i++) {
    int first = small_letters[i].first, change = small_letters[i].to_capital;
    if (!is_between(unit, first, small_letters[i].last)) continue;
    return change == -1 && (unit - first) % 2 ? unit : unit + change;
  }
  return unit;
}

bool name_equals(const struct name *a, const struct name *b) {
  if (a->length != b->length) return false;
  for (size_t i = 0; i < a->length; i++) {
    if (a->units[i] != b->units[i] && upper(a->units[i]) != upper(b->units[i])) return false;
  }
  return true;
}

// Whether it is "." or "..".
bool name_is_dots(const struct name *name) {
  return is_between(name->length, 1, 2) && name->units[0] == '.' &&
         name->units[name->length - 1] == '.';
}

bool name_is_allowed(const struct name *name) {
  for (size_t i = 0; i < name->length; i++) {
    unsigned unit = name->units[i];
    if (unit < ' ' || is_between(unit, 0x7F, 0x9F) || unit >= 0xFFFE) return false;
    if (unit < 0x80 && strchr("\"*/:<>?\\|", unit)) return false;
  }
  unsigned last = name->units[name->length - 1];
  return last != '.' && last != ' ';
}

static void append_part(struct name *name, const uint8_t *part, size_t size, bool is_lower) {
  while (size > 0 && part[size - 1] == ' ') size--;
  for (size_t i = 0; i < size; i++) {
    name->units[name->length++] = part[i] + (is_lower && is_between(part[i], 'A', 'Z') ? 0x20 : 0);
  }
}

void name_from_short(struct name *name, const struct record *record) {
  name->length = 0;
  append_part(name, record->name, BASE_SIZE, record->case_flags & LOWER_BASE);
  if (record->name[BASE_SIZE] == ' ') return;
  name->units[name->length++] = '.';
  append_part(name, record->name + BASE_SIZE, EXTENSION_SIZE, record->case_flags & LOWER_EXTENSION);
}

// Fills a part of a short name with what fits. Returns whether it had a letter in lower case.
static bool shorten_part(uint8_t *part, size_t room, const uint16_t *unit, const uint16_t *end) {
  bool has_lower = false;
  for (size_t size = 0; unit < end && size < room; unit++) {
    if (*unit == ' ' || *unit == '.') continue;
    has_lower |= is_between(*unit, 'a', 'z');
    part[size++] = *unit >= 0x80 || strchr("+,;=[]", *unit) ? '_' : upper(*unit);
  }
  return has_lower;
}

// Gives the record the nearest short name. Returns whether that is the same name, case aside.
bool name_to_short(const struct name *name, struct record *record) {
  const uint16_t *start = name->units, *end = start + name->length, *dot = end;
  for (const uint16_t *unit = start + 1; unit < end; unit++) {
    if (*unit == '.') dot = unit;
  }
  memset(record->name, ' ', sizeof record->name);
  record->name[0] = '_';
  bool lower_base = shorten_part(record->name, BASE_SIZE, start, dot);
  bool lower_extension = shorten_part(record->name + BASE_SIZE, EXTENSION_SIZE, dot, end);
  record->case_flags = (lower_base ? LOWER_BASE : 0) | (lower_extension ? LOWER_EXTENSION : 0);

  struct name result;
  name_from_short(&result, record);
  return name_equals(name, &result);
}

// Ends the base with ~NUMBER, to tell it from others.
void name_number_short(struct record *record, unsigned number) {
  char tail[BASE_SIZE];
  size_t size = snprintf(tail, sizeof tail, "~%u", number), at = 0;
  while (at < BASE_SIZE - size && record->name[at] != ' ') at++;
  memcpy(record->name + at, tail, size);
}
