// sync: writes every change to the disk now.

#include <unistd.h>

int main(void) {
  sync();
  return 0;
}
