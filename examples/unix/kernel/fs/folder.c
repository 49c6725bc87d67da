// Folders. A folder is a file of 32-byte slots. A long name takes a slot for every 13 characters,
// with its last part first, and then comes the record:
//
//   | part 2, LAST_PART: ".text" | part 1: "Read me first" | README~1TEX, cluster, size |
//
// A slot's first byte is DELETED if it is free, and 0 if all the rest are too. Every folder but the
// root starts with "." and "..".

#include "fs.h"

enum { SLOT = sizeof(struct record), MAX_SLOTS = 65536, DELETED = 0xE5 };
enum { PART_UNITS = 13, LAST_PART = 0x40, ATTRIBUTES_OF_PART = 0x0F };

// A slot with a part of a long name. Its units are scattered round the fields of a record.
struct part {
  uint8_t number; // from 1
  uint8_t first_units[10], attributes, zero;
  uint8_t checksum; // of the short name, in case a system without long names has replaced it
  uint8_t other_units[18];
};

static const uint8_t unit_offsets[PART_UNITS] = {1, 3, 5, 7, 9, 14, 16, 18, 20, 22, 24, 28, 30};

static int locate(struct inode *folder, unsigned slot) {
  return slot < MAX_SLOTS ? inode_locate(folder, slot * SLOT, false) : -ENXIO;
}

static uint8_t checksum_of(const struct record *record) {
  uint8_t sum = 0;
  for (size_t i = 0; i < sizeof record->name; i++) sum = (sum << 7 | sum >> 1) + record->name[i];
  return sum;
}

static void read_part(const struct part *part, struct name *name) {
  size_t at = ((part->number & ~LAST_PART) - 1) * PART_UNITS;
  for (int i = 0; i < PART_UNITS && at < MAX_NAME; i++) {
    const uint8_t *bytes = (const uint8_t *)part + unit_offsets[i];
    uint16_t unit = bytes[0] | bytes[1] << 8;
    if (unit == 0) break;
    name->units[at++] = unit;
  }
  if (part->number & LAST_PART) name->length = min(at, MAX_NAME);
}

// Reads the first entry that starts at or after a slot. -ENOENT means that there is none.
int folder_next(struct inode *folder, unsigned slot, struct entry *entry) {
  unsigned last_part = 0; // the number of the part in the slot before, if all is well so far
  uint8_t checksum = 0;
  for (;; slot++) {
    int offset = locate(folder, slot);
    if (offset < 0) return offset == -ENXIO ? -ENOENT : offset;
    const struct record *record = disk_view(offset);
    const struct part *part = (const void *)record;
    if (record->name[0] == 0) return -ENOENT;

    if (record->name[0] != DELETED && record->attributes == ATTRIBUTES_OF_PART) {
      if (part->number & LAST_PART) entry->first_slot = slot, checksum = part->checksum;
      bool is_in_order = part->number & LAST_PART || part->number + 1u == last_part;
      last_part = is_in_order && part->checksum == checksum ? part->number & ~LAST_PART : 0;
      if (last_part != 0) read_part(part, &entry->name);
    } else if (record->name[0] == DELETED || record->attributes & ATTRIBUTE_LABEL) {
      last_part = 0;
    } else {
      if (last_part != 1 || checksum != checksum_of(record)) {
        name_from_short(&entry->name, record);
        entry->first_slot = slot;
      }
      entry->record = *record;
      entry->offset = offset;
      entry->end_slot = slot + 1;
      return 0;
    }
  }
}

// Either of an entry's names will find it.
int folder_find(struct inode *folder, const struct name *name, struct entry *entry) {
  struct record wanted;
  bool may_be_short = name_to_short(name, &wanted);
  int error;
  for (unsigned slot = 0; (error = folder_next(folder, slot, entry)) == 0; slot = entry->end_slot) {
    if (name_equals(name, &entry->name)) break;
    if (may_be_short && memcmp(wanted.name, entry->record.name, sizeof wanted.name) == 0) break;
  }
  return error;
}

bool folder_is_empty(struct inode *folder) {
  struct entry entry;
  return folder_next(folder, 2, &entry) == -ENOENT;
}

static void clear_cluster(uint32_t offset) {
  for (size_t at = 0; at < volume.cluster_size; at += SLOT) memset(disk_edit(offset + at), 0, SLOT);
}

// Finds `count` free slots in a row, making the folder longer if need be. Returns the first.
static int find_room(struct inode *folder, unsigned count) {
  for (unsigned slot = 0, run = 0; slot < MAX_SLOTS; slot++) {
    int offset = locate(folder, slot);
    if (offset == -ENXIO && (offset = inode_locate(folder, slot * SLOT, true)) >= 0) {
      clear_cluster(offset);
    }
    if (offset < 0) return offset;
    uint8_t first = *(const uint8_t *)disk_view(offset);
    run = first == 0 || first == DELETED ? run + 1 : 0;
    if (run == count) return slot + 1 - count;
  }
  return -ENOSPC;
}

static bool has_short_name(struct inode *folder, const struct record *record) {
  for (int slot = 0, offset; (offset = locate(folder, slot)) >= 0; slot++) {
    const uint8_t *name = disk_view(offset);
    if (name[0] == 0) break;
    if (memcmp(name, record->name, sizeof record->name) == 0) return true;
  }
  return false;
}

static void write_part(struct part *part, unsigned number, const struct entry *entry) {
  size_t at = (number - 1) * PART_UNITS, length = entry->name.length;
  *part = (struct part){
    .number = number | (at + PART_UNITS >= length ? LAST_PART : 0),
    .attributes = ATTRIBUTES_OF_PART,
    .checksum = checksum_of(&entry->record),
  };
  for (int i = 0; i < PART_UNITS; i++, at++) {
    uint16_t unit = at < length ? entry->name.units[at] : at == length ? 0 : 0xFFFF;
    memcpy((uint8_t *)part + unit_offsets[i], &unit, sizeof unit);
  }
}

static bool is_spelt_by_short_name(const struct entry *entry) {
  struct name spelt;
  name_from_short(&spelt, &entry->record);
  return memcmp(spelt.units, entry->name.units, spelt.length * sizeof *spelt.units) == 0;
}

// Takes an entry's name and record, and fills in the rest of it.
int folder_add(struct inode *folder, struct entry *entry) {
  if (!name_is_allowed(&entry->name)) return -EINVAL;
  struct record *record = &entry->record;
  bool fits = name_to_short(&entry->name, record) && !has_short_name(folder, record);
  bool needs_parts = !fits || !is_spelt_by_short_name(entry);
  unsigned parts = needs_parts ? (entry->name.length + PART_UNITS - 1) / PART_UNITS : 0;
  int slot = find_room(folder, parts + 1);
  if (slot < 0) return slot;

  // Numbers start from the slot's own, which is rarely taken, however many names are alike.
  for (unsigned number = slot + 1; !fits; number++) {
    name_to_short(&entry->name, record);
    name_number_short(record, number);
    fits = !has_short_name(folder, record);
  }
  if (needs_parts) record->case_flags = 0;

  entry->first_slot = slot;
  for (; parts > 0; parts--) write_part(disk_edit(locate(folder, slot++)), parts, entry);
  entry->offset = locate(folder, slot);
  entry->end_slot = slot + 1;
  *(struct record *)disk_edit(entry->offset) = *record;
  return 0;
}

void folder_remove(struct inode *folder, const struct entry *entry) {
  for (unsigned slot = entry->first_slot; slot < entry->end_slot; slot++) {
    *(uint8_t *)disk_edit(locate(folder, slot)) = DELETED;
  }
}

// Makes an empty folder, and the record for its parent to hold.
int folder_create(struct inode *parent, struct record *record) {
  int cluster = cluster_append(0);
  if (cluster < 0) return cluster;
  clear_cluster(cluster_offset(cluster));
  struct record *dots = disk_edit(cluster_offset(cluster));
  dots[0] = dots[1] = *record = record_new(ATTRIBUTE_FOLDER, cluster);
  memcpy(dots[0].name, ".          ", sizeof dots->name);
  memcpy(dots[1].name, "..         ", sizeof dots->name);
  dots[1].cluster = parent->cluster;
  return 0;
}

// Whether a folder's ".." is the one that holds its record. If all are, folders form a tree.
bool folder_leads_back(const struct record *record, const struct inode *parent) {
  if (!cluster_is_valid(record->cluster)) return false;
  const struct record *dots = disk_view(cluster_offset(record->cluster) + SLOT);
  return memcmp(dots->name, "..", 2) == 0 && dots->cluster == parent->cluster;
}

// The caller must release it. The root is its own parent.
struct inode *folder_parent(struct inode *folder) {
  if (!cluster_is_valid(folder->cluster)) return inode_root();
  struct record record = *(const struct record *)disk_view(cluster_offset(folder->cluster) + SLOT);
  record.attributes = ATTRIBUTE_FOLDER;
  return inode_get(&record, 0);
}

void folder_set_parent(struct inode *folder, struct inode *parent) {
  if (!cluster_is_valid(folder->cluster)) return;
  ((struct record *)disk_edit(cluster_offset(folder->cluster) + SLOT))->cluster = parent->cluster;
}
