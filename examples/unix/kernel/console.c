// The console: the keyboard and the TTY, as one file.
//
// Input is gathered a line at a time, and a read never takes more than one, so that a shell leaves
// the lines after a command for that command. If a person is typing, the line is echoed and can be
// corrected, and Ctrl-C interrupts the foreground job. Input from a pipe is passed on unchanged.

#include <ducky.h>

#include "file.h"
#include "process.h"
#include "syscall.h"

#define CONTROL(letter) ((letter) - '@')
enum { DELETE = 0x7F };

static struct {
  char text[1024];
  size_t length, taken;
  bool is_complete; // A complete line that is empty is the end of the file.
} line;

static pid_t foreground; // a process group, or 0

static int keyboard(unsigned port) { return ducky_port8(hardware.keyboard + port); }
static bool is_terminal(void) { return hardware.keyboard && keyboard(KBD_MMIO_TERMINAL); }

void console_print(const char *text, size_t size) {
  uintptr_t port = hardware.tty + TTY_MMIO_DATA;
  for (size_t i = 0; hardware.tty && i < size; i++) ducky_port8(port) = text[i];
}

static void append(char byte) {
  line.text[line.length++] = byte;
  line.is_complete = byte == '\n' || line.length == sizeof line.text;
}

// Such a key is shown as ^A, or an arrow's escape sequence would move the cursor.
static bool is_control(char key) { return (uint8_t)key < ' ' && key != '\n' && key != '\t'; }

static void echo(char key) {
  if (is_control(key)) console_print((char[]){'^', key + '@'}, 2);
  else console_print(&key, 1);
}

// Takes back one character, with all its bytes of UTF-8.
static void erase(void) {
  if (line.length == 0) return;
  while (--line.length > 0 && (line.text[line.length] & 0xC0) == 0x80) {}
  console_print("\b \b\b \b", is_control(line.text[line.length]) ? 6 : 3);
}

static void edit(char key) {
  switch (key) {
  case '\b':
  case DELETE:
    erase();
    break;
  case CONTROL('U'):
    while (line.length > 0) erase();
    break;
  case CONTROL('D'):
    line.is_complete = true;
    break;
  case CONTROL('C'):
  case CONTROL('X'): // On a terminal, `vm` keeps Ctrl-C for itself.
    console_print("^C\n", 3);
    line.length = 0;
    if (foreground == 0) append('\n');
    for EACH_PROCESS(p) {
      if (p->state != UNUSED && p->group == foreground) signal_send(p, SIGINT);
    }
    break;
  default:
    append(key == '\r' ? '\n' : key);
    echo(line.text[line.length - 1]);
  }
}

// What comes after a complete line waits in the keyboard.
static void gather(void) {
  bool is_typed = is_terminal();
  while (!line.is_complete) {
    int status = hardware.keyboard ? keyboard(KBD_MMIO_STATUS) : KBD_STATUS_ENDED;
    if (status & KBD_STATUS_ENDED) line.is_complete = true;
    else if (!(status & KBD_STATUS_WAITING)) return;
    else if (is_typed) edit(keyboard(KBD_MMIO_DATA));
    else append(keyboard(KBD_MMIO_DATA));
  }
}

void console_interrupt(void) {
  if (is_terminal()) gather(); // Keys show as they are typed, whether or not anyone is reading.
  wakeup(&line);
}

static int console_read(struct file *file, struct uio *uio) {
  for (gather(); !line.is_complete; gather()) {
    int error = file_wait(file, &line);
    if (error < 0) return error;
  }
  size_t size = min(uio->left, line.length - line.taken);
  int error = uio_move(uio, line.text + line.taken, size);
  if (error == 0 && (line.taken += size) == line.length) {
    line.length = line.taken = 0;
    line.is_complete = false;
    wakeup(&line); // The keyboard may hold more, for another reader.
  }
  return error;
}

static int console_write(struct file *file, struct uio *uio) {
  (void)file;
  while (uio->left > 0) {
    char piece[256];
    size_t size = min(uio->left, sizeof piece);
    int error = uio_move(uio, piece, size);
    if (error < 0) return error;
    console_print(piece, size);
  }
  return 0;
}

const struct file_type console_type = {S_IFCHR, console_read, console_write, NULL};

static int check_terminal(int fd) {
  struct file *file = descriptor_file(fd);
  if (file == NULL) return -EBADF;
  return file->type == &console_type && is_terminal() ? 0 : -ENOTTY;
}

int sys_isatty(int fd) { return check_terminal(fd); }

int sys_tcsetpgrp(int fd, pid_t group) {
  int error = group < 0 ? -EINVAL : check_terminal(fd);
  if (error == 0) foreground = group;
  return error;
}
