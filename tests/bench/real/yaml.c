// LibYAML: loads a made-up document and writes it out again, in lines of another width each round.
#include <stdio.h>
#include <string.h>
#include "yaml.h"

enum { RECORDS = 1500, ROUNDS = 40 };
static unsigned char texts[2][1 << 20];

// LibYAML is built to allocate from these. With picolibc's own it runs for minutes, on QEMU too.
static size_t pool[4 << 20], *unused = pool, *free_lists[32];

void *pool_malloc(size_t size) {
  size_t class = 2;
  while (sizeof(size_t) << class < size + sizeof(size_t)) class++;
  size_t *block = free_lists[class];
  if (block) free_lists[class] = (size_t *)block[1];
  else block = unused, unused += 1 << class;
  block[0] = class;
  return block + 1;
}

void pool_free(void *pointer) {
  size_t *block = (size_t *)pointer - 1;
  block[1] = (size_t)free_lists[block[0]];
  free_lists[block[0]] = block;
}

void *pool_realloc(void *pointer, size_t size) {
  size_t old = (sizeof(size_t) << ((size_t *)pointer)[-1]) - sizeof(size_t);
  void *moved = memcpy(pool_malloc(size), pointer, old < size ? old : size);
  pool_free(pointer);
  return moved;
}

char *pool_strdup(const char *text) { return strcpy(pool_malloc(strlen(text) + 1), text); }

int main(void) {
  size_t size = 0;
  unsigned sum = 0;
  for (unsigned n = 0, x = 1; n < RECORDS; n++) {
    x = x * 1103515245 + 12345;
    size += sprintf((char *)texts[0] + size,
                    "- name: part %u\n  sizes: [%u, %u, {deep: %u}]\n  \"quoted key\": 'it''s %x'\n"
                    "  note: >\n    Folded text that is long enough to be broken\n    at word %u of its line.\n",
                    n, x >> 20, x >> 27, x % 1000, x, x >> 24);
  }
  for (int round = 0; round < ROUNDS; round++) {
    yaml_parser_t parser;
    yaml_emitter_t emitter;
    yaml_document_t document;
    yaml_parser_initialize(&parser);
    yaml_parser_set_input_string(&parser, texts[round % 2], size);
    if (!yaml_parser_load(&parser, &document)) return 1;
    yaml_emitter_initialize(&emitter);
    yaml_emitter_set_width(&emitter, 30 + round);
    yaml_emitter_set_output_string(&emitter, texts[!(round % 2)], sizeof texts[0], &size);
    if (!yaml_emitter_dump(&emitter, &document) || !yaml_emitter_close(&emitter)) return 1;
    yaml_emitter_delete(&emitter);
    yaml_parser_delete(&parser);
    for (size_t at = 0; at < size; at += 13) sum = sum * 31 + texts[!(round % 2)][at];
  }
  printf("%lu %08x\n", (unsigned long)size, sum);
  return 0;
}
