// Signals. Sending one only sets a bit and wakes the process. The process acts on it itself, on
// its way back to user mode, when it is in the middle of nothing.
//
// To run a handler, the kernel saves the registers on the user's stack and fakes a call from the
// library's trampoline. The handler returns there, and `sigreturn` puts the registers back.

#include <arch/status.h>

#include "process.h"
#include "syscall.h"

#define BIT(number) (1u << (number))
#define UNCATCHABLE (BIT(SIGKILL) | BIT(SIGSTOP))

// Without a handler these do nothing, those stop the process, and the rest kill it.
#define HARMLESS (BIT(SIGCHLD) | BIT(SIGCONT) | BIT(SIGURG) | BIT(SIGWINCH))
#define STOPPING (BIT(SIGSTOP) | BIT(SIGTSTP) | BIT(SIGTTIN) | BIT(SIGTTOU))

struct saved {
  struct trap_frame registers;
  sigset_t blocked;
};

struct signal_frame {
  user_ptr fp, return_address; // as `call` pushes them
  struct saved saved;
};

static bool is_ignored(const struct process *p, int number) {
  void (*handler)(int) = p->signals.actions[number].sa_handler;
  if (handler != SIG_DFL) return handler == SIG_IGN;
  return BIT(number) & HARMLESS || p == INIT;
}

static void block(sigset_t set) { current->signals.blocked = set & ~UNCATCHABLE & ~BIT(0); }

static bool stops(const struct process *p, int number) {
  return BIT(number) & STOPPING && p->signals.actions[number].sa_handler == SIG_DFL;
}

static void stop(struct process *p, int number) {
  if (p->is_stopped || p->signals.pending & BIT(SIGKILL)) return;
  p->is_stopped = true;
  p->status = number << 8 | 0x7F;
  if (!(p->parent->signals.actions[SIGCHLD].sa_flags & SA_NOCLDSTOP)) {
    signal_send(p->parent, SIGCHLD);
  }
  wakeup(p->parent);
}

void signal_send(struct process *p, int number) {
  if (p->state == ZOMBIE) return;
  if (number == SIGCONT || number == SIGKILL) p->is_stopped = false, p->status = 0;
  bool is_blocked = p->signals.blocked & BIT(number);
  if (is_ignored(p, number) && !is_blocked) return;

  if (stops(p, number) && !is_blocked) {
    stop(p, number);
  } else {
    p->signals.pending |= BIT(number);
    if (p->state == SLEEPING) p->state = READY;
  }
  if (p->state == RUNNING && p != current) core_interrupt(p->core);
}

// For a fault, which would only come again if its signal were put off. Returns whether the process
// has a handler to run, and otherwise it is about to die.
bool signal_force(int number) {
  struct signals *signals = &current->signals;
  void (**handler)(int) = &signals->actions[number].sa_handler;
  if (*handler == SIG_IGN || signals->blocked & BIT(number)) *handler = SIG_DFL;
  signals->blocked &= ~BIT(number);
  signals->pending |= BIT(number);
  return *handler != SIG_DFL;
}

// The signal to act on first, or 0.
static int next_signal(void) {
  sigset_t due = current->signals.pending & ~current->signals.blocked;
  return due & BIT(SIGKILL) ? SIGKILL : due ? __builtin_ctz(due) : 0;
}

bool signal_is_waiting(void) { return next_signal() != 0; }

bool signal_restarts_call(void) {
  return current->signals.actions[next_signal()].sa_flags & SA_RESTART;
}

static void call_handler(int number, sigset_t blocked_afterwards) {
  struct sigaction *action = &current->signals.actions[number];
  struct trap_frame *frame = current->frame;
  struct saved saved = {*frame, blocked_afterwards};
  struct signal_frame pushed = {frame->fp, current->signals.trampoline, saved};
  user_ptr sp = (frame->sp - sizeof pushed) & -4;
  if (copy_out(sp, &pushed, sizeof pushed) < 0) process_exit(SIGSEGV);

  frame->sp = frame->fp = sp;
  frame->ip = (user_ptr)action->sa_handler;
  frame->flags = FLAG_INTERRUPTS;
  frame->r[0] = number;
  sigset_t itself = action->sa_flags & SA_NODEFER ? 0 : BIT(number);
  block(current->signals.blocked | action->sa_mask | itself);
  if (action->sa_flags & SA_RESETHAND) action->sa_handler = SIG_DFL;
}

// Acts on the next signal. Returns whether it had a handler.
static bool take_signal(sigset_t blocked_afterwards) {
  int number = next_signal();
  current->signals.pending &= ~BIT(number);
  void (*handler)(int) = current->signals.actions[number].sa_handler;
  if (handler == SIG_IGN || (handler == SIG_DFL && BIT(number) & HARMLESS)) return false;
  if (stops(current, number)) stop(current, number);
  else if (handler == SIG_DFL) process_exit(number);
  else call_handler(number, blocked_afterwards);
  return handler != SIG_DFL;
}

void signal_deliver(void) {
  while (current->is_stopped || signal_is_waiting()) {
    if (current->is_stopped) yield();
    else take_signal(current->signals.blocked);
  }
}

// The handlers were in the program that `exec` has replaced.
void signal_reset_handlers(void) {
  for (int number = 1; number < NSIG; number++) {
    struct sigaction *action = &current->signals.actions[number];
    if (action->sa_handler != SIG_IGN) *action = (struct sigaction){0};
  }
}

// Signal 0 only asks whether there is such a process.
int sys_kill(pid_t selector, int number) {
  if (number < 0 || number >= NSIG) return -EINVAL;
  if (selector == INIT->pid && number != 0) return -EPERM;
  int result = -ESRCH;
  for EACH_PROCESS(p) {
    if (!process_matches(p, selector) || (selector == -1 && (p == INIT || p == current))) continue;
    if (number != 0) signal_send(p, number);
    result = 0;
  }
  return result;
}

int sys_sigaction(int number, user_ptr action, user_ptr old, user_ptr trampoline) {
  if (number <= 0 || number >= NSIG || (action && BIT(number) & UNCATCHABLE)) return -EINVAL;
  struct sigaction *slot = &current->signals.actions[number], wanted = *slot;
  int error = action ? copy_in(&wanted, action, sizeof wanted) : 0;
  if (error == 0 && old) error = copy_out(old, slot, sizeof *slot);
  if (error < 0 || !action) return error;
  *slot = wanted;
  current->signals.trampoline = trampoline;
  if (is_ignored(current, number)) current->signals.pending &= ~BIT(number);
  return 0;
}

int sys_sigprocmask(int how, user_ptr user_set, user_ptr old) {
  sigset_t set, blocked = current->signals.blocked;
  if (user_set && (how < SIG_BLOCK || how > SIG_SETMASK)) return -EINVAL;
  int error = user_set ? copy_in(&set, user_set, sizeof set) : 0;
  if (error == 0 && old) error = copy_out(old, &blocked, sizeof blocked);
  if (error < 0 || !user_set) return error;
  block(how == SIG_BLOCK ? blocked | set : how == SIG_UNBLOCK ? blocked & ~set : set);
  return 0;
}

int sys_sigpending(user_ptr set) {
  return copy_out(set, &current->signals.pending, sizeof(sigset_t));
}

// The handler runs under the given mask, and returns to the old one and to EINTR.
int sys_sigsuspend(user_ptr user_mask) {
  sigset_t mask, before = current->signals.blocked;
  int error = copy_in(&mask, user_mask, sizeof mask);
  if (error < 0) return error;
  block(mask);
  current->frame->r[0] = -EINTR;
  do {
    while (sleep_on(&current->signals) == 0) {}
  } while (!take_signal(before));
  return current->frame->r[0];
}

// The program may have changed what was saved, so it is not allowed to choose its privileges.
int sys_sigreturn(void) {
  enum { CONDITIONS = FLAG_EQUAL | FLAG_ZERO | FLAG_OVERFLOW | FLAG_SIGN };
  struct saved saved;
  if (copy_in(&saved, current->frame->sp, sizeof saved) < 0) process_exit(SIGSEGV);
  saved.registers.flags = (saved.registers.flags & CONDITIONS) | FLAG_INTERRUPTS;
  *current->frame = saved.registers;
  block(saved.blocked);
  return saved.registers.r[0];
}
