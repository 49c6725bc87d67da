// <string.h> at every alignment, <ctype.h>, and qsort.
#define _GNU_SOURCE
#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "../cases.h"

enum { SIZE = 200 };

static char a[2 * SIZE], b[2 * SIZE];

static void fill(char *text) {
  int letters = 1 + below(5);
  for (int i = 0; i < SIZE; i++) text[i] = below(40) ? "abA\xE9,"[below(letters)] : 0;
  memset(text + SIZE, 0, SIZE);
}

static void place(const void *found) { printf(" %d", found ? (int)((const char *)found - a) : -1); }
static void order(int difference) { printf(" %d", (difference > 0) - (difference < 0)); }

static void changed(const void *result) {
  unsigned hash = 0;
  for (size_t i = 0; i < sizeof a; i++) hash = hash * 31 + (unsigned char)a[i];
  place(result);
  printf(":%x", hash);
}

static void try_strings(void) {
  fill(a), fill(b);
  char *x = a + below(16), *y = b + below(16), *part = y + strlen(y);
  size_t size = below(180), tail = below(5);
  part -= tail < (size_t)(part - y) ? tail : 0;
  int character = "b\xE9,"[below(4)];
  printf("%zu %zu %zu %zu", strlen(x), strnlen(x, size), strspn(x, part), strcspn(x, part));
  order(memcmp(x, y, size)), order(strcmp(x, y)), order(strncmp(x, y, size));
  order(strcasecmp(x, y)), order(strncasecmp(x, y, size));
  place(memchr(x, character, size)), place(memrchr(x, character, size));
  place(strchr(x, character)), place(strrchr(x, character));
  place(strstr(x, part)), place(strpbrk(x, part)), place(memmem(x, size, part, tail));
  place(strcasestr(x, part));
  place(strtok(x, ",b")), place(strtok(NULL, ",")), place(strtok(NULL, "a"));
  switch (below(11)) {
    case 0: changed(memcpy(x, y, size)); break;
    case 1: case 9: case 10: changed(memmove(x, a + below(16), size)); break;
    case 2: changed(memset(x, character, size)); break;
    case 3: changed(strcpy(x, y)); break;
    case 4: changed(strncpy(x, y, size)); break;
    case 5: changed(strcat(x, y)); break;
    case 6: changed(strncat(x, y, size)); break;
    case 7: changed(stpncpy(x, y, size)); break;
    case 8: changed(memccpy(x, y, character, size)); break;
  }
  putchar('\n');
}

static size_t element_size;
static int compare(const void *x, const void *y) { return memcmp(x, y, element_size); }

static void try_sorting(void) {
  fill(a), fill(b);
  element_size = 1 + below(8);
  size_t count = below(SIZE / element_size);
  qsort(a, count, element_size, compare);
  changed(a);
  printf(" %d\n", bsearch(b, a, count, element_size, compare) != NULL);
}

int main(void) {
  for (int c = EOF; c < 256; c++) {
    printf("%d%d%d%d%d%d", !isalnum(c), !isalpha(c), !isblank(c), !iscntrl(c), !isdigit(c),
           !isgraph(c));
    printf("%d%d%d%d%d%d %d %d\n", !islower(c), !isprint(c), !ispunct(c), !isspace(c), !isupper(c),
           !isxdigit(c), tolower(c), toupper(c));
  }
  for (int i = 0; i < CASES; i++) try_sorting(), try_strings(), try_strings();
}
