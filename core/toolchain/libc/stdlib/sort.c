// Sorting and binary search.

#include <stdint.h>
#include <stdlib.h>

typedef int comparison(const void *, const void *);

enum { SHORT_RUN = 8 };

static void swap(char *a, char *b, size_t size) {
  if ((((uintptr_t)a | size) & 3) == 0) {
    for (uint32_t *x = (uint32_t *)a, *y = (uint32_t *)b; size != 0; size -= 4, x++, y++) {
      uint32_t word = *x;
      *x = *y, *y = word;
    }
  }
  for (; size != 0; size--, a++, b++) {
    char byte = *a;
    *a = *b, *b = byte;
  }
}

static void insertion_sort(char *first, size_t count, size_t size, comparison *compare) {
  for (size_t i = 1; i < count; i++) {
    for (char *at = first + i * size; at != first && compare(at - size, at) > 0; at -= size) {
      swap(at - size, at, size);
    }
  }
}

static void sift_down(char *heap, size_t parent, size_t count, size_t size, comparison *compare) {
  for (size_t child; (child = 2 * parent + 1) < count; parent = child) {
    if (child + 1 < count && compare(heap + child * size, heap + (child + 1) * size) < 0) child++;
    if (compare(heap + parent * size, heap + child * size) >= 0) return;
    swap(heap + parent * size, heap + child * size, size);
  }
}

static void heap_sort(char *first, size_t count, size_t size, comparison *compare) {
  for (size_t i = count / 2; i-- != 0;) sift_down(first, i, count, size, compare);
  while (--count != 0) {
    swap(first, first + count * size, size);
    sift_down(first, 0, count, size, compare);
  }
}

// Puts the median of three elements in its final place, with none greater before it and none less
// after it. Returns its index. Even a comparison that contradicts itself stays within the array.
static size_t partition(char *first, size_t count, size_t size, comparison *compare) {
  char *middle = first + count / 2 * size, *last = first + (count - 1) * size;
  if (compare(middle, first) > 0) swap(middle, first, size);
  if (compare(first, last) > 0) {
    swap(first, last, size);
    if (compare(middle, first) > 0) swap(middle, first, size);
  }
  char *left = first + size, *right = last;
  for (;; left += size, right -= size) {
    while (left <= right && compare(left, first) < 0) left += size;
    while (left <= right && compare(right, first) > 0) right -= size;
    if (left >= right) break;
    swap(left, right, size);
  }
  swap(first, right, size);
  return (right - first) / size;
}

// Quicksort, which turns to heapsort if its pivots are bad too often.
static void sort(char *first, size_t count, size_t size, comparison *compare, int depth) {
  for (; count > SHORT_RUN && depth > 0; depth--) {
    size_t pivot = partition(first, count, size, compare);
    sort(first + (pivot + 1) * size, count - pivot - 1, size, compare, depth - 1);
    count = pivot;
  }
  if (count > SHORT_RUN) heap_sort(first, count, size, compare);
  else insertion_sort(first, count, size, compare);
}

void qsort(void *array, size_t count, size_t size, comparison *compare) {
  int depth = 0;
  for (size_t rest = count; rest > 1; rest /= 2) depth += 2;
  if (size != 0) sort(array, count, size, compare, depth);
}

void *bsearch(const void *key, const void *array, size_t count, size_t size, comparison *compare) {
  while (count != 0) {
    char *middle = (char *)array + count / 2 * size;
    int order = compare(key, middle);
    if (order == 0) return middle;
    if (order > 0) array = middle + size, count--;
    count /= 2;
  }
  return NULL;
}
