// A Forth in its usual shape. It is indirectly threaded, and each of its hundred primitives ends in a
// jump of its own. They lie over 20 KB, with their headers, the variables and both stacks among them.
// Definitions nest three deep, and two primitives call functions as C would.
#include "frame.inc"

#define IP  r16
#define W   r17
#define RSP r18
#define TOS r19

#define NEXT lw W, IP  add IP, 4  lw r0, W  j r0

// A header is a link, flags and a name, and then comes the address of the code.
#define CODE(name)  .space 168  name: .word name##_code  name##_code:
#define COLON(name) .space 24  name: .word enter
#define VARIABLE(name) name##_value: .word 0  CODE(name) push TOS  la TOS, name##_value  NEXT
#define BINARY(name, op) CODE(name) pop r1  op r1, TOS  mov TOS, r1  NEXT

// Six primitives and a variable, and a definition that uses them: ( n -- n' )
#define FAMILY(n) \
  VARIABLE(v##n) \
  CODE(plus##n)  add TOS, 2 * n + 1  NEXT \
  CODE(times##n) mul TOS, 2 * n + 3  NEXT \
  CODE(stir##n)  mov r1, TOS  shiftr r1, n + 3  xor TOS, r1  NEXT \
  CODE(bump##n)  la r1, v##n##_value  lw r2, r1  add r2, TOS  stw r1, r2  NEXT \
  CODE(bit##n)   push TOS  shiftr TOS, n  and TOS, 1  NEXT \
  COLON(word##n) .word plus##n, times##n, bump##n, v##n, fetch, exclusive, stir##n \
    .word bit##n, literal, 3, swap, minus, plus, exit

kernel:
  mov r28, sp
  la sp, data_stack
  la RSP, return_stack
  mov TOS, r0
  la IP, start_thread
  NEXT

start_thread: .word main, bye

enter:
  sub RSP, 4
  stw RSP, IP
  mov IP, W
  add IP, 4
  NEXT

CODE(exit)      lw IP, RSP  add RSP, 4  NEXT
CODE(bye)       mov r0, TOS  mov sp, r28  ret
CODE(literal)   push TOS  lw TOS, IP  add IP, 4  NEXT
CODE(branch0)   mov r1, TOS  pop TOS  cmp r1, 0  be taken  add IP, 4  NEXT
taken:          lw IP, IP  NEXT
CODE(do)        sub RSP, 4  stw RSP, TOS  pop TOS  NEXT
CODE(loop)      lw r1, RSP  dec r1  stw RSP, r1  bnz again  add RSP, 4  add IP, 4  NEXT
again:          lw IP, IP  NEXT
CODE(index)     push TOS  lw TOS, RSP  NEXT
CODE(duplicate) push TOS  NEXT
CODE(discard)   pop TOS  NEXT
CODE(swap)      lw r1, sp  stw sp, TOS  mov TOS, r1  NEXT
CODE(over)      push TOS  lw TOS, sp[4]  NEXT
FAMILY(0) FAMILY(1) FAMILY(2) FAMILY(3)

  .space 128
data_stack:
CODE(to_r)      sub RSP, 4  stw RSP, TOS  pop TOS  NEXT
CODE(r_from)    push TOS  lw TOS, RSP  add RSP, 4  NEXT
CODE(fetch)     lw TOS, TOS  NEXT
CODE(store)     pop r1  stw TOS, r1  pop TOS  NEXT
CODE(c_fetch)   lb TOS, TOS  NEXT
CODE(c_store)   pop r1  stb TOS, r1  pop TOS  NEXT
CODE(less)      pop r1  cmp r1, TOS  setl TOS  NEXT
BINARY(plus, add) BINARY(minus, sub) BINARY(both, and) BINARY(exclusive, xor)
FAMILY(4) FAMILY(5) FAMILY(6) FAMILY(7)

  .space 128
return_stack:
CODE(hash)      la r0, pad_value  li r1, 8  mov r2, TOS  call hash_bytes  mov TOS, r0  NEXT
CODE(digits)    mov r0, TOS  call count_digits  add TOS, r0  NEXT
  .space 16
VARIABLE(pad)
  .space 16
VARIABLE(total)
FAMILY(8) FAMILY(9) FAMILY(10) FAMILY(11) FAMILY(12)

hash_bytes:
  push r8
next_byte:
  dec r1
  mov r8, r0
  sub r8, r1
  lb r8, r8
  mul r2, 33
  xor r2, r8
  cmp r1, 0
  bne next_byte
  mov r0, r2
  pop r8
  ret

count_digits:
  li r1, 0
next_decimal:
  inc r1
  udiv r0, 100
  bnz next_decimal
  mov r0, r1
  ret

COLON(low)    .word word0, word1, duplicate, to_r, word2, word3, r_from, plus, exit
COLON(middle) .word word4, word5, word6, word7, duplicate, literal, 0x70000000, less, branch0, large
              .word digits
large:        .word exit
COLON(high)   .word word8, word9, word10, word11, word12, exit
COLON(note)   .word duplicate, pad, literal, 7, minus, c_store, hash, pad, c_fetch, plus, exit
COLON(round)  .word literal, 10, do
inner:        .word index, plus, low, middle, high, loop, inner
              .word note, duplicate, total, fetch, over, exclusive, total, store, discard, exit
COLON(main)   .word do, literal, 1
outer:        .word round, index, literal, 255, both, plus, loop, outer
              .word total, fetch, plus, exit
