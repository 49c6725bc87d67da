// Finding the volume, and its allocation table, which holds for each cluster the next in its chain.

#include "fat.h"

// Offsets in the boot sector, and in FAT32's sector of information.
enum {
  SECTOR_SIZE = 11, SECTORS_A_CLUSTER = 13, RESERVED_SECTORS = 14, TABLE_COUNT = 16,
  ROOT_SLOTS = 17, SECTORS_16 = 19, TABLE_SECTORS_16 = 22, SECTORS_32 = 32, TABLE_SECTORS_32 = 36,
  MIRRORING = 40, ROOT_CLUSTER = 44, INFO_SECTOR = 48,
  INFO_MAGIC = 0x41615252, INFO_FREE_COUNT = 488,
};

enum { FREE = 0, END_OF_CHAIN = 0x0FFFFFFF, MAX_FAT12_CLUSTERS = 4084 };

struct volume __volume;

static uint32_t read_number(uint64_t offset, size_t size) {
  uint32_t value = 0;
  __disk_read(offset, &value, size);
  return value;
}

static bool is_power_of_two(uint32_t x) { return x != 0 && (x & (x - 1)) == 0; }

static bool mount_at(uint64_t start) {
  struct volume *volume = &__volume;
  uint32_t sector = read_number(start + SECTOR_SIZE, 2);
  uint32_t per_cluster = read_number(start + SECTORS_A_CLUSTER, 1);
  uint32_t reserved = read_number(start + RESERVED_SECTORS, 2);
  uint32_t tables = read_number(start + TABLE_COUNT, 1);
  uint32_t sectors = read_number(start + SECTORS_16, 2);
  uint32_t table_sectors = read_number(start + TABLE_SECTORS_16, 2);
  bool is_fat32 = table_sectors == 0;
  if (sectors == 0) sectors = read_number(start + SECTORS_32, 4);
  if (is_fat32) table_sectors = read_number(start + TABLE_SECTORS_32, 4);
  if (!is_power_of_two(sector) || sector < 512 || sector > 4096) return false;
  if (!is_power_of_two(per_cluster) || reserved == 0 || tables == 0) return false;
  if (table_sectors > (1U << 30) / sector) return false;

  *volume = (struct volume){
    .cluster_size = sector * per_cluster,
    .table = start + reserved * sector,
    .table_size = table_sectors * sector,
    .table_count = tables,
    .root_size = read_number(start + ROOT_SLOTS, 2) * SLOT_SIZE,
    .next_free = FIRST_CLUSTER,
  };
  uint32_t root = reserved + tables * table_sectors;
  uint32_t clusters = root + (volume->root_size + sector - 1) / sector;
  if (clusters >= sectors) return false;
  volume->root = start + (uint64_t)root * sector;
  volume->clusters = start + (uint64_t)clusters * sector;
  volume->cluster_count = (sectors - clusters) / per_cluster;

  unsigned bits = is_fat32 ? 32 : volume->cluster_count > MAX_FAT12_CLUSTERS ? 16 : 12;
  uint32_t entries = volume->table_size * 2 / (bits / 4), most = is_fat32 ? 0x0FFFFFF7 : 0xFFF7;
  if (volume->cluster_count + FIRST_CLUSTER > (entries < most ? entries : most)) return false;
  if (is_fat32) {
    volume->root_cluster = read_number(start + ROOT_CLUSTER, 4);
    uint32_t info = read_number(start + INFO_SECTOR, 2), mode = read_number(start + MIRRORING, 2);
    if (info < reserved && read_number(start + info * sector, 4) == INFO_MAGIC) {
      volume->info = start + info * sector;
    }
    // With bit 7 set, only the table that the low bits name is in use.
    if (mode & 0x80) {
      if ((mode & 15) >= tables) return false;
      volume->table += (uint64_t)(mode & 15) * volume->table_size;
      volume->table_count = 1;
    }
  }
  if (__fat_error == 0) volume->bits = bits;
  return __fat_error == 0;
}

// The whole disk, or else the first partition in an MBR or a GPT that holds FAT.
static bool mount(void) {
  enum { SECTOR = 512, MBR_TABLE = 446, GPT_TYPE = 0xEE, MAX_PARTITIONS = 128 };
  if (mount_at(0)) return true;
  if (read_number(SECTOR - 2, 2) != 0xAA55) return false;
  bool is_gpt = read_number(MBR_TABLE + 4, 1) == GPT_TYPE;
  uint64_t first = is_gpt ? (uint64_t)read_number(SECTOR + 72, 4) * SECTOR + 32 : MBR_TABLE + 8;
  uint32_t stride = is_gpt ? read_number(SECTOR + 84, 4) : 16;
  for (unsigned i = 0; i < (is_gpt ? MAX_PARTITIONS : 4); i++) {
    uint32_t start = read_number(first + i * stride, 4);
    if (start != 0 && mount_at((uint64_t)start * SECTOR)) return true;
  }
  return false;
}

bool __fat_begin(void) {
  __fat_error = 0;
  if (__volume.bits != 0 || mount()) return true;
  __fat_error = ENODEV;
  return false;
}

int __fat_end(int result) {
  int error = __fat_error;
  __fat_error = 0;
  if (__volume.info != 0 && __volume.freed != 0) {
    uint32_t count = read_number(__volume.info + INFO_FREE_COUNT, 4);
    if (count <= __volume.cluster_count) count += __volume.freed; // A larger one means "unknown".
    __disk_write(__volume.info + INFO_FREE_COUNT, &count, 4);
    __volume.freed = 0;
  }
  if (error == 0) return result;
  errno = error;
  return -1;
}

// An entry of 12 bits shares a byte with its neighbour, and one of 32 uses only 28.
struct field {
  uint32_t offset, size, shift, mask;
};

static struct field field_for(uint32_t cluster) {
  if (__volume.bits == 12) return (struct field){cluster + cluster / 2, 2, cluster % 2 * 4, 0xFFF};
  if (__volume.bits == 16) return (struct field){2 * cluster, 2, 0, 0xFFFF};
  return (struct field){4 * cluster, 4, 0, END_OF_CHAIN};
}

static uint32_t get_link(uint32_t cluster) {
  struct field field = field_for(cluster);
  uint32_t link = read_number(__volume.table + field.offset, field.size);
  link = link >> field.shift & field.mask;
  return link > field.mask - 8 ? END_OF_CHAIN : link;
}

static void set_link(uint32_t cluster, uint32_t link) {
  struct field field = field_for(cluster);
  uint64_t offset = __volume.table + field.offset;
  uint32_t value = read_number(offset, field.size) & ~(field.mask << field.shift);
  value |= (link & field.mask) << field.shift;
  for (uint32_t copy = 0; copy < __volume.table_count; copy++, offset += __volume.table_size) {
    __disk_write(offset, &value, field.size);
  }
}

static bool is_cluster(uint32_t number) { return number - FIRST_CLUSTER < __volume.cluster_count; }

static uint64_t offset_of(uint32_t cluster) {
  return __volume.clusters + (uint64_t)(cluster - FIRST_CLUSTER) * __volume.cluster_size;
}

// Returns a chain of one cluster, or 0.
static uint32_t allocate(enum growth growth) {
  for (uint32_t tries = 0; tries < __volume.cluster_count; tries++) {
    if (!is_cluster(__volume.next_free)) __volume.next_free = FIRST_CLUSTER;
    uint32_t cluster = __volume.next_free++;
    if (get_link(cluster) != FREE) continue;
    if (growth == GROWS_ZEROED) __disk_write(offset_of(cluster), NULL, __volume.cluster_size);
    set_link(cluster, END_OF_CHAIN);
    if (__fat_error != 0) return 0;
    __volume.freed--;
    return cluster;
  }
  return fail_with(ENOSPC);
}

uint64_t __fat_seek(struct chain *chain, uint32_t position, enum growth growth) {
  uint32_t index = position / __volume.cluster_size;
  if (chain->first == 0 && (growth == FIXED || !(chain->first = allocate(growth)))) return 0;
  if (!is_cluster(chain->first)) return fail_with(EIO);
  if (chain->cluster == 0 || index < chain->index) chain->cluster = chain->first, chain->index = 0;
  while (chain->index < index) {
    uint32_t next = get_link(chain->cluster);
    if (next == END_OF_CHAIN) {
      if (growth == FIXED || !(next = allocate(growth))) return 0;
      set_link(chain->cluster, next);
    }
    if (!is_cluster(next) || __fat_error != 0) return fail_with(EIO);
    chain->cluster = next, chain->index++;
  }
  return offset_of(chain->cluster) + position % __volume.cluster_size;
}

void __fat_shorten(struct chain *chain, uint32_t size) {
  uint32_t cluster = chain->first;
  if (size == 0) {
    if (__fat_error == 0) *chain = (struct chain){0};
  } else {
    if (!__fat_seek(chain, size - 1, FIXED)) return;
    cluster = get_link(chain->cluster);
    if (cluster != END_OF_CHAIN) set_link(chain->cluster, END_OF_CHAIN);
  }
  // A chain that loops ends here too, at a cluster that has just been freed.
  for (uint32_t next; is_cluster(cluster) && (next = get_link(cluster)) != FREE; cluster = next) {
    set_link(cluster, FREE);
    if (__fat_error != 0) return;
    __volume.freed++;
    if (cluster < __volume.next_free) __volume.next_free = cluster;
  }
}
