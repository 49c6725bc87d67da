// What starting and ending a program share with the rest of the library.
#pragma once
#include <features.h>

// `environ`, under a name that no program takes for itself.
extern char **__environ;

// Set by stdio once it buffers output, so that exit flushes without depending on it.
extern void (*__flush_at_exit)(void);

// What start-up calls once there is a stack: the constructors, main, and exit.
__NORETURN void __start_main(int argc, char **argv, char **envp);

// Writes the message to stderr, and aborts.
__NORETURN void __fail(const char *message);
