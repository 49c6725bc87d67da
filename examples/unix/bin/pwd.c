// pwd: prints the working folder.

#include <stdio.h>
#include <unistd.h>

int main(void) {
  char *path = getcwd(NULL, 0);
  if (path) puts(path);
  else perror("pwd");
  return path == NULL;
}
