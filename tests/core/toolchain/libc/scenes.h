// One program for many tests: its first argument names the function to run.
#pragma once
#include <stdio.h>
#include <string.h>

struct scene {
  const char *name;
  void (*run)(void);
};

#define SCENE(name) {#name, name}

#define SCENES(...)                                             \
  int main(int argc, char **argv) {                             \
    static const struct scene scenes[] = {__VA_ARGS__, {0, 0}}; \
    const struct scene *scene = scenes;                         \
    while (argc < 2 || strcmp(scene->name, argv[1])) scene++;   \
    scene->run();                                               \
    return 0;                                                   \
  }
