#pragma once
#include <stdarg.h>

// The body of a variadic function that hands its arguments, after `last`, to `call`.
#define FORWARD(last, call)  \
  va_list arguments;         \
  va_start(arguments, last); \
  int result = call;         \
  va_end(arguments);         \
  return result
