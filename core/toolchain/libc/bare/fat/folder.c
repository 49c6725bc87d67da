// A folder is an array of 32-byte slots. An entry is a record with a short name, and before it any
// parts of a long name, last part first. Each part has a checksum of the short name.

#include <ctype.h>
#include <string.h>

#include "fat.h"

enum {
  END = 0, DELETED = 0xE5,      // as the first byte of a slot
  PART = 0x0F, PART_MASK = 0x3F, // as its attributes
  LAST_PART = 0x40, MAX_PARTS = 20, PART_UNITS = 13, CHECKSUM_AT = 13,
  MAX_FOLDER_SIZE = 65536 * SLOT_SIZE,
  MAX_ALIAS = 999999,
};

// Where a part keeps its units of UTF-16.
static const uint8_t unit_offsets[PART_UNITS] = {1, 3, 5, 7, 9, 14, 16, 18, 20, 22, 24, 28, 30};

static uint8_t checksum_of(const uint8_t *short_name) {
  uint8_t sum = 0;
  for (int i = 0; i < SHORT_NAME; i++) sum = (sum << 7 | sum >> 1) + short_name[i];
  return sum;
}

// Where the cursor's slot is, or 0 past the end.
static uint64_t locate(struct cursor *cursor, enum growth growth) {
  uint32_t position = cursor->position;
  if (cursor->chain.first == 0) return position < __volume.root_size ? __volume.root + position : 0;
  return position < MAX_FOLDER_SIZE ? __fat_seek(&cursor->chain, position, growth) : 0;
}

static void read_part(struct name *name, const uint8_t *slot, unsigned order) {
  for (unsigned i = 0, at = (order - 1) * PART_UNITS; i < PART_UNITS; i++, at++) {
    name->units[at] = slot[unit_offsets[i]] | slot[unit_offsets[i] + 1] << 8;
    if (name->units[at] == 0 && at < name->length) name->length = at;
  }
}

bool __fat_next_entry(struct cursor *cursor, struct entry *entry) {
  const uint8_t *slot = (const uint8_t *)&entry->record;
  unsigned order = 0, checksum = 0; // of the part just read, if the parts so far belong together
  while ((entry->offset = locate(cursor, FIXED)) != 0) {
    __disk_read(entry->offset, &entry->record, SLOT_SIZE);
    if (slot[0] == END) return false;
    struct cursor here = *cursor;
    cursor->position += SLOT_SIZE;

    if (slot[0] != DELETED && (entry->record.attributes & PART_MASK) == PART) {
      unsigned number = slot[0] & ~LAST_PART;
      if (slot[0] & LAST_PART && number <= MAX_PARTS) {
        order = number + 1, checksum = slot[CHECKSUM_AT];
        entry->start = here, entry->slots = number + 1, entry->name.length = number * PART_UNITS;
      }
      order = number + 1 == order && slot[CHECKSUM_AT] == checksum ? number : 0;
      if (order != 0) read_part(&entry->name, slot, order);
    } else if (slot[0] == DELETED || entry->record.attributes & VOLUME_LABEL) {
      order = 0;
    } else {
      if (order != 1 || checksum != checksum_of(slot) || entry->name.length - 1 >= MAX_NAME) {
        entry->start = here, entry->slots = 1;
        __fat_decode_short(&entry->name, slot, entry->record.case_flags);
      }
      return true;
    }
  }
  return false;
}

void __fat_remove_entry(const struct entry *entry) {
  static const uint8_t mark = DELETED;
  struct cursor cursor = entry->start;
  for (unsigned i = 0; i < entry->slots; i++, cursor.position += SLOT_SIZE) {
    __disk_write(locate(&cursor, FIXED), &mark, 1);
  }
}

// The number after the last "~" of a short name, or 0.
static unsigned alias_number(const uint8_t *short_name) {
  unsigned number = 0;
  int at = 7;
  while (at > 0 && short_name[at] != '~') at--;
  if (short_name[at] != '~') return 0;
  while (++at < 8 && isdigit(short_name[at])) number = number * 10 + (short_name[at] - '0');
  return number;
}

// Gives the entry a short name, and returns whether it needs a long one too.
static bool choose_short_name(uint32_t folder, struct entry *entry) {
  struct entry other;
  uint8_t *short_name = entry->record.name;
  entry->record.case_flags = 0;
  __fat_encode_short(short_name, &entry->name, 0);
  __fat_decode_short(&other.name, short_name, 0);
  if (__fat_same_name(&other.name, &entry->name)) {
    return memcmp(other.name.units, entry->name.units, 2 * entry->name.length) != 0;
  }
  unsigned highest = 0;
  for (struct cursor cursor = open_folder(folder); __fat_next_entry(&cursor, &other);) {
    unsigned number = alias_number(other.record.name);
    if (number <= highest) continue;
    __fat_encode_short(short_name, &entry->name, number);
    if (memcmp(short_name, other.record.name, SHORT_NAME) == 0) highest = number;
  }
  if (highest >= MAX_ALIAS) return fail_with(ENOSPC);
  __fat_encode_short(short_name, &entry->name, highest + 1);
  return true;
}

// Finds a run of free slots for the entry, and lets the folder grow if it must.
static bool find_room(uint32_t folder, struct entry *entry) {
  struct cursor cursor = open_folder(folder);
  bool has_ended = false;
  for (unsigned run = 0; run < entry->slots; cursor.position += SLOT_SIZE) {
    uint8_t mark;
    uint64_t offset = locate(&cursor, GROWS_ZEROED);
    if (offset == 0) return fail_with(ENOSPC);
    __disk_read(offset, &mark, 1);
    has_ended |= mark == END;
    if (run == 0) entry->start = cursor;
    run = has_ended || mark == DELETED ? run + 1 : 0;
  }
  // What lies beyond the old end may be anything.
  uint64_t after = has_ended ? locate(&cursor, FIXED) : 0;
  if (after != 0) __disk_write(after, NULL, 1);
  return __fat_error == 0;
}

static void write_part(uint64_t offset, const struct entry *entry, unsigned order) {
  uint8_t slot[SLOT_SIZE] = {order | (order == entry->slots - 1 ? LAST_PART : 0)};
  slot[SHORT_NAME] = PART;
  slot[CHECKSUM_AT] = checksum_of(entry->record.name);
  const struct name *name = &entry->name;
  for (unsigned i = 0, at = (order - 1) * PART_UNITS; i < PART_UNITS; i++, at++) {
    unsigned unit = at < name->length ? name->units[at] : at == name->length ? 0 : 0xFFFF;
    slot[unit_offsets[i]] = unit, slot[unit_offsets[i] + 1] = unit >> 8;
  }
  __disk_write(offset, slot, SLOT_SIZE);
}

bool __fat_add_entry(uint32_t folder, struct entry *entry) {
  if (!__fat_is_allowed(&entry->name)) return fail_with(EINVAL);
  entry->slots = 1;
  if (choose_short_name(folder, entry)) {
    entry->slots += (entry->name.length + PART_UNITS - 1) / PART_UNITS;
  }
  if (!find_room(folder, entry)) return false;
  struct cursor cursor = entry->start;
  for (unsigned order = entry->slots - 1; order > 0; order--, cursor.position += SLOT_SIZE) {
    write_part(locate(&cursor, FIXED), entry, order);
  }
  entry->offset = locate(&cursor, FIXED);
  __disk_write(entry->offset, &entry->record, SLOT_SIZE);
  return __fat_error == 0;
}

// A date is 7 bits of years since 1980, 4 of month and 5 of day. A time is 5 bits of hour, 6 of
// minute and 5 of seconds halved.
void __fat_touch(struct record *record) {
  struct tm now = {.tm_year = 80, .tm_mday = 1};
  __read_rtc(&now);
  record->date = (now.tm_year - 80) << 9 | (now.tm_mon + 1) << 5 | now.tm_mday;
  record->time = now.tm_hour << 11 | now.tm_min << 5 | now.tm_sec / 2;
  record->accessed_date = record->date;
}

struct record __fat_new_record(unsigned attributes) {
  struct record record = {.attributes = attributes};
  __fat_touch(&record);
  record.created_date = record.date, record.created_time = record.time;
  return record;
}
