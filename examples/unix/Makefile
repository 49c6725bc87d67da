# The same system as build.ts makes, with the command-line tools. `make run` boots it.

DUCKY ?= $(if $(wildcard ../../tools/ducky.ts),deno run -A ../../tools/ducky.ts,ducky)
CC = $(DUCKY) cc
CFLAGS = -O2 -g -Wall -Wextra -Werror -Iinclude

# A program starts at its first byte, so the objects with an entry point lead.
objects = $(patsubst %,out/%.o,$(1) $(filter-out $(1),$(sort $(wildcard $(2)))))
KERNEL = $(call objects,kernel/entry.s,kernel/*.[cs] kernel/fs/*.c)
LIBRARY = $(call objects,lib/start.s,lib/*.c)
PROGRAMS = $(patsubst %.c,out/root/%,$(wildcard bin/*.c)) out/root/bin/sh

out/unix.img: out/kernel.exe $(PROGRAMS) $(wildcard files/*)
	cp -R files/. out/root && mkdir -p out/root/tmp
	$(DUCKY) disk format -f $@ --size 16M --boot out/kernel.exe --from out/root

out/kernel.exe: $(KERNEL)
	$(CC) -nostartfiles $^ -o $@

out/root/bin/sh: $(LIBRARY) $(call objects,,bin/sh/*.c)
$(filter-out %/sh,$(PROGRAMS)): out/root/%: $(LIBRARY) out/%.c.o
$(PROGRAMS):
	@mkdir -p $(@D)
	$(CC) -nostartfiles --section-base .text=0x40000000 $^ -o $@

out/%.o: %
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -MMD -MP -c $< -o $@

run: out/unix.img
	$(DUCKY) vm --machine-config machine.yaml --disk $<

clean:
	rm -rf out

.PHONY: run clean
-include $(wildcard out/*/*.d out/*/*/*.d)
