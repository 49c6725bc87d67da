// A program that includes this prints the line of each check that fails, and nothing else.
#include <stdio.h>
#include <string.h>

#define CHECK(test) ((test) ? 0 : printf("line %d: %s\n", __LINE__, #test))

// Keeps the compiler from working the answer out before the program runs.
#define HIDDEN(type, value) ((volatile type){value})
