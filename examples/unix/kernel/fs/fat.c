// The volume, and its File Allocation Table.
//
//   boot sector and kernel | the table | copies of it | the root folder | clusters 2, 3, ...
//
// The table has a link for each cluster, of 12 or 16 bits: 0 if the cluster is free, and otherwise
// the next cluster of its file, or a mark that this is the last.

#include "fs.h"

enum { FREE = 0, FIRST_CLUSTER = 2, FIRST_END_MARK = 0xFFF8, END = 0xFFFF };
enum { MAX_FAT12_CLUSTERS = 4084, MAX_FAT16_CLUSTERS = 65524 };

struct __attribute__((packed)) boot_sector {
  uint8_t jump_and_maker[11];
  uint16_t sector_size;
  uint8_t cluster_sectors;
  uint16_t reserved_sectors;
  uint8_t table_count;
  uint16_t root_slots, small_sector_count;
  uint8_t media;
  uint16_t table_sectors, track_sectors, heads;
  uint32_t hidden_sectors, large_sector_count;
};

struct volume volume;

void fat_mount(void) {
  disk_init();
  struct boot_sector boot = *(const struct boot_sector *)disk_view(0);
  uint32_t sectors = boot.small_sector_count ? boot.small_sector_count : boot.large_sector_count;
  uint64_t size = (uint64_t)sectors * boot.sector_size;

  volume.table = boot.reserved_sectors * boot.sector_size;
  volume.table_size = boot.table_sectors * boot.sector_size;
  volume.table_count = boot.table_count;
  volume.root = volume.table + volume.table_count * volume.table_size;
  volume.root_size = boot.root_slots * sizeof(struct record);
  volume.data = volume.root + volume.root_size;
  volume.cluster_size = boot.cluster_sectors * boot.sector_size;
  if (volume.cluster_size == 0 || volume.root_size == 0 || size <= volume.data || size > INT_MAX) {
    panic("the disk has no FAT12 or FAT16 volume of under 2 GiB");
  }
  volume.cluster_count = min((size - volume.data) / volume.cluster_size, MAX_FAT16_CLUSTERS);
  volume.is_fat12 = volume.cluster_count <= MAX_FAT12_CLUSTERS;
  if (!disk_has(cluster_offset(FIRST_CLUSTER + volume.cluster_count) - 1)) {
    panic("the disk ends before its volume does");
  }
}

bool cluster_is_valid(unsigned cluster) { return cluster - FIRST_CLUSTER < volume.cluster_count; }
bool cluster_ends_chain(unsigned link) { return link >= FIRST_END_MARK; }

uint32_t cluster_offset(unsigned cluster) {
  return volume.data + (cluster - FIRST_CLUSTER) * volume.cluster_size;
}

// A link lies in two bytes, which under FAT12 it shares with a neighbour and may be in two blocks.
static uint32_t link_offset(unsigned cluster) {
  return volume.table + (volume.is_fat12 ? cluster * 3 / 2 : cluster * 2);
}

static unsigned read_pair(uint32_t offset) {
  unsigned low = *(const uint8_t *)disk_view(offset);
  return low | *(const uint8_t *)disk_view(offset + 1) << 8;
}

unsigned cluster_next(unsigned cluster) {
  unsigned link = read_pair(link_offset(cluster));
  if (!volume.is_fat12) return link;
  link = cluster % 2 ? link >> 4 : link & 0xFFF;
  return cluster_ends_chain(link | 0xF000) ? END : link;
}

static void set_next(unsigned cluster, unsigned link) {
  uint32_t offset = link_offset(cluster);
  if (volume.is_fat12) {
    unsigned old = read_pair(offset);
    link = cluster % 2 ? (old & 0xF) | link << 4 : (old & 0xF000) | (link & 0xFFF);
  }
  for (unsigned copy = 0; copy < volume.table_count; copy++, offset += volume.table_size) {
    *(uint8_t *)disk_edit(offset) = link;
    *(uint8_t *)disk_edit(offset + 1) = link >> 8;
  }
}

// No cluster below this one is free.
static unsigned first_free = FIRST_CLUSTER;

// Adds a cluster after a chain's last, or starts a chain if that is 0. Returns the new cluster.
int cluster_append(unsigned last) {
  while (cluster_is_valid(first_free) && cluster_next(first_free) != FREE) first_free++;
  if (!cluster_is_valid(first_free)) return -ENOSPC;
  set_next(first_free, END);
  if (last != 0) set_next(last, first_free);
  return first_free++;
}

// This ends even if the chain has a cycle, since a freed cluster leads nowhere.
void chain_free(unsigned cluster) {
  while (cluster_is_valid(cluster)) {
    unsigned next = cluster_next(cluster);
    set_next(cluster, FREE);
    first_free = min(first_free, cluster);
    cluster = next;
  }
}

void chain_cut_after(unsigned last) {
  unsigned rest = cluster_next(last);
  set_next(last, END);
  chain_free(rest);
}
