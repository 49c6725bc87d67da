// stb_image: writes a made-up picture as a JPEG and as a PNG, and reads both many times. The JPEG writer
// works in floating point, and the readers in integers.
#include <stdio.h>
#include <string.h>
#define STBI_NO_STDIO
#define STBI_NO_SIMD
#define STBI_NO_THREAD_LOCALS
#define STBI_NO_LINEAR
#define STBI_ONLY_JPEG
#define STBI_ONLY_PNG
#define STBI_ASSERT(x)
#define STB_IMAGE_IMPLEMENTATION
#include "stb_image.h"
#define STBI_WRITE_NO_STDIO
#define STBIW_ASSERT(x)
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include "stb_image_write.h"

enum { SIDE = 512, ROUNDS = 60 };
static unsigned char picture[SIDE][SIDE][3];
static struct file { int size; unsigned char bytes[1 << 20]; } files[2];

static void append(void *context, void *bytes, int size) {
  struct file *file = context;
  memcpy(file->bytes + file->size, bytes, size);
  file->size += size;
}

int main(void) {
  unsigned noise = 1, sum = 0;
  for (int y = 0; y < SIDE; y++) {
    for (int x = 0; x < SIDE; x++) {
      noise = noise * 1103515245 + 12345;
      for (int c = 0; c < 3; c++) picture[y][x][c] = (x * x + y * y * c) / 400 + (x / 32 ^ y / 32) * 9 + (noise >> 30);
    }
  }
  stbi_write_jpg_to_func(append, &files[0], SIDE, SIDE, 3, picture, 85);
  stbi_write_png_to_func(append, &files[1], SIDE, SIDE, 3, picture, 0);
  for (int round = 0; round < 2 * ROUNDS; round++) {
    int width, height, channels;
    struct file *file = &files[round % 2];
    unsigned char *pixels = stbi_load_from_memory(file->bytes, file->size, &width, &height, &channels, 3);
    if (!pixels) return 1;
    for (int at = round; at < 3 * width * height; at += 97) sum = sum * 31 + pixels[at];
    stbi_image_free(pixels);
  }
  printf("%d %d %08x\n", files[0].size, files[1].size, sum);
  return 0;
}
