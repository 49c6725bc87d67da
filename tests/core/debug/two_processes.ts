// A kernel that runs two programs in turn, each in one page at the same virtual address. At each
// system call it moves the caller's page to a new place.

import { loadableSections } from "../../../core/object/load.ts";
import { buildC } from "../../../core/toolchain/build_c.ts";
import { compiled } from "./support.ts";

export const USER_BASE = 0x400000;
export const SETTINGS = { cpu: { "system-coprocessor": true } };

const user = (step: number) =>
  `int total; void _start(void); void work(int); int spin(void);
  void _start(void) { for (int round = 0; round < 3; round++) work(round); __asm__("int 31"); }
  void work(int round) {
    total += ${step};
    __asm__ volatile("int 30");
    spin();
  }
  int spin(void) { int sum = 0; for (int i = 0; i < ${step}000; i++) sum += i; return sum; }`;

export const PROGRAMS = new Map(["one", "two"].map((name, at) => {
  const options = { debug: true, startFiles: false, standardLibrary: false };
  return [name, buildC([{ name: `${name}.c`, source: user(at + 1) }], options).program];
}));

export function kernel() {
  const images = [...PROGRAMS.values()].map((program) => {
    const image = new Uint8Array(2048);
    for (const { address, bytes } of loadableSections(program, USER_BASE)) {
      image.set(bytes, address - USER_BASE);
    }
    return `{${new Uint32Array(image.buffer)}}`;
  });
  return compiled(`#include <arch/system.h>
    #include <ducky.h>
    #include <string.h>
    #include <unistd.h>
    unsigned images[2][1024] = {${images}};
    struct { _Alignas(4096) unsigned root[1024], second[1024]; struct ducky_frame frame; } all[2];
    char *spare = (char *)0x80000;
    int current;
    void move(int which, void *from) {
      memcpy(spare += 4096, from, 4096);
      all[which].second[0] = (unsigned)spare | PTE_VALID | PTE_USER | 7;
    }
    void trap(struct ducky_frame *frame) {
      if (frame->vector == 31 && current == 1) _exit(0);
      if (frame->vector != 29) move(current, (void *)${USER_BASE}), all[current].frame = *frame;
      *frame = all[current ^= 1].frame;
      ducky_write_control(CONTROL_ROOT_TABLE, all[current].root);
      ducky_write_control(CONTROL_FLAGS, CONTROL_FLAG_TRANSLATION);
    }
    int main(void) {
      ducky_drop_guards();
      for (int i = 0; i < 3; i++) ducky_set_handler(29 + i, trap);
      for (int i = 0; i < 2; i++) {
        all[i].root[0] = PTE_VALID | PTE_LARGE | 7;
        all[i].root[1] = (unsigned)all[i].second | PTE_VALID;
        all[i].frame = (struct ducky_frame){.ip = ${USER_BASE}, .fp = ${USER_BASE + 4088}, .sp = ${
    USER_BASE + 4088
  }};
        move(i, images[i]);
      }
      current = 1;
      __asm__ volatile("int 29");
    }`);
}
