#pragma once
#include <features.h>

#define EOF (-1)
#define BUFSIZ 1024
#define FOPEN_MAX 32
#define FILENAME_MAX 1024
#define L_tmpnam 16
#define TMP_MAX 100000

#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2

#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2

typedef struct __file FILE;
typedef long fpos_t;

extern FILE *const stdin, *const stdout, *const stderr;
#define stdin stdin
#define stdout stdout
#define stderr stderr

FILE *fopen(const char *, const char *);
FILE *freopen(const char *, const char *, FILE *);
FILE *tmpfile(void);
int fclose(FILE *);
int fflush(FILE *);
void setbuf(FILE *, char *);
int setvbuf(FILE *, char *, int, size_t);
int remove(const char *);
int rename(const char *, const char *);
char *tmpnam(char *);

__PRINTF(1, 2) int printf(const char *, ...);
__PRINTF(2, 3) int fprintf(FILE *, const char *, ...);
__PRINTF(2, 3) int sprintf(char *, const char *, ...);
__PRINTF(3, 4) int snprintf(char *, size_t, const char *, ...);
int vprintf(const char *, __builtin_va_list);
int vfprintf(FILE *, const char *, __builtin_va_list);
int vsprintf(char *, const char *, __builtin_va_list);
int vsnprintf(char *, size_t, const char *, __builtin_va_list);

__SCANF(1, 2) int scanf(const char *, ...);
__SCANF(2, 3) int fscanf(FILE *, const char *, ...);
__SCANF(2, 3) int sscanf(const char *, const char *, ...);
int vscanf(const char *, __builtin_va_list);
int vfscanf(FILE *, const char *, __builtin_va_list);
int vsscanf(const char *, const char *, __builtin_va_list);

int fgetc(FILE *);
int getc(FILE *);
int getchar(void);
int ungetc(int, FILE *);
char *fgets(char *, int, FILE *);
size_t fread(void *, size_t, size_t, FILE *);

int fputc(int, FILE *);
int putc(int, FILE *);
int putchar(int);
int fputs(const char *, FILE *);
int puts(const char *);
size_t fwrite(const void *, size_t, size_t, FILE *);
void perror(const char *);

int fseek(FILE *, long, int);
long ftell(FILE *);
void rewind(FILE *);
int fgetpos(FILE *, fpos_t *);
int fsetpos(FILE *, const fpos_t *);

void clearerr(FILE *);
int feof(FILE *);
int ferror(FILE *);

#ifdef __POSIX_VISIBLE
typedef int ssize_t;
typedef long off_t;

// Streams have no locks.
#define getc_unlocked getc
#define getchar_unlocked getchar
#define putc_unlocked putc
#define putchar_unlocked putchar
#define flockfile(file) ((void)(file))
#define funlockfile(file) ((void)(file))

FILE *fdopen(int, const char *);
int fileno(FILE *);
int fseeko(FILE *, off_t, int);
off_t ftello(FILE *);
ssize_t getdelim(char **, size_t *, int, FILE *);
ssize_t getline(char **, size_t *, FILE *);
__PRINTF(2, 3) int asprintf(char **, const char *, ...);
__PRINTF(2, 3) int dprintf(int, const char *, ...);
int vasprintf(char **, const char *, __builtin_va_list);
int vdprintf(int, const char *, __builtin_va_list);
#endif
