import { assert, assertEquals } from "@std/assert";
import { PRELUDE } from "../../support/machine.ts";
import type { Stories } from "./support.ts";

const NEXT_LETTER = `#include "arch/keyboard.h"
#include "arch/tty.h"
main: li r0, KBD_MMIO_ADDRESS  li r1, TTY_MMIO_ADDRESS
wait: lb r2, r0[KBD_MMIO_DATA]  cmp r2, 0xFF  be wait
  inc r2
  stb r1, r2
  j wait`;

const flooding = (text: string) =>
  `#include "arch/tty.h"
main: li r0, TTY_MMIO_ADDRESS  la r1, text
next: lb r2, r1  bz main  stb r0, r2  inc r1  j next
text: .string "${text}"`;

export const DEBUGGING: Stories = {
  async "edit, see an error, fix it, run, type, hit a breakpoint and step back"(open) {
    await using tab = await open();
    await tab.write(NEXT_LETTER.replace("inc r2", "incc r2"));
    await tab.shows("#problems", /unknown instruction `incc`.*hello\.s:5:3/);
    assertEquals(await tab.text(".cm-lintRange-error"), "incc");
    await tab.write(NEXT_LETTER);
    await tab.page.locator("#problems li").waitFor({ state: "detached" });
    await tab.press("Run");
    await tab.shows("#state", "Running");
    await tab.type("HAL");
    await tab.prints("IBM");

    await tab.toggleBreakpoint(6);
    await tab.type("a");
    await tab.shows("#state", "At a breakpoint");
    await tab.shows(".current-line", "stb r1, r2");
    assertEquals(await tab.text("#register-r2"), "0x00000062");
    await tab.press("Step back");
    await tab.shows(".current-line", "inc r2");
    assertEquals(await tab.page.locator("#register-values .changed").allInnerTexts(), [
      "0x00000061",
    ]);
    await tab.edit("#register-r2", "'w'");
    await tab.shows("#register-r2", "0x00000077");
    await tab.press("Reset");
    await tab.shows("#state", "Ready");
    assertEquals(await tab.text("#register-r2"), "0x00000000");

    await tab.toggleBreakpoint(6);
    await tab.write(NEXT_LETTER.replace("inc r2", "add r2, '0'"));
    await tab.press("Run");
    await tab.shows("#state", "Running");
    await tab.page.locator("#terminal textarea").focus();
    for (const key of ["v", "d", "d"]) await tab.page.keyboard.press(`Control+${key}`);
    await tab.prints("4");
    await tab.shows("#state", "Input ended");
  },

  async "the keyboard alone edits, debugs, and reaches every part"(open) {
    await using tab = await open();
    const keys = async (...names: string[]) => {
      for (const name of names) await tab.page.keyboard.press(name);
    };
    await keys("Shift+F6");
    assertEquals(await tab.text(":focus"), "Registers");
    await keys("F6", "F6", "F6", ...Array(10).fill("ArrowDown"), "F9");
    await keys("Control+Home", "Enter", "F8");
    await tab.shows(".current-line", "lb r2, r1");
    // A step is refused while the last is under way, so each is waited for.
    for (const [key, line] of [["F10", "bz .done"], ["F10", "stb r0"], ["F7", "bz .done"]]) {
      await keys(key);
      await tab.shows(".current-line", line);
    }
    await keys("Shift+Tab");
    assertEquals(await tab.text(":focus"), "Console");
    await keys("F6", "ArrowRight", "ArrowRight", "Tab", "Control+a");
    await tab.page.keyboard.type("greeting");
    await tab.shows("#bytes", /48 65 6c 6c.*Hello, world!/);
  },

  async "a fault is explained at its line, and can be stepped back from"(open) {
    await using tab = await open();
    await tab.write("main: li r1, 0\n  lc r0, 0x7000000\n  lw r1, r0");
    await tab.press("Run");
    await tab.shows("#problems", /machine fault: 0x07000000 is outside memory/);
    await tab.shows(".current-line", "lw r1, r0");
    await tab.press("Step back");
    await tab.shows("#state", "Paused");
  },

  async "a device's warning is listed, on the machine that an added file describes"(open) {
    await using tab = await open();
    await tab.write(`${PRELUDE}VGA(COMMAND, 0x77)  hlt 0`);
    await tab.press("Project menu");
    await tab.upload(
      "Add source files…",
      "m.yaml",
      "\uFEFFdevices:\r\n  gpu: { type: svga, memory-address: 0x50000 }\r\n",
    );
    await tab.shows("#files", "m.yaml");
    await tab.press("Run");
    await tab.shows("#problems .warning", "there is no command 0x77");
  },

  async "the examples run on their own machines"(open) {
    await using tab = await open("#cores");
    const choose = async (name: string, file: string) => {
      await tab.page.selectOption("#project", name);
      await tab.shows("#files", file);
      await tab.press("Run");
    };
    await tab.press("Run");
    await tab.prints("400000");
    await choose("boot", "message.txt");
    await tab.prints("This text came from the disk");
    await tab.pick("HDT");
    await tab.shows("#hdt tr", /greeting\s*"good day"/);
    await choose("picture", "picture.yaml");
    await tab.shows("#state", "Halted with status 0");
    const colours = await tab.page.evaluate(`new Set(new Uint32Array(
      canvas.getContext("2d").getImageData(0, 0, 320, 200).data.buffer)).size`);
    assert(Number(colours) > 4 && await tab.page.isVisible("#canvas"));
  },

  async "breakpoints stop a kernel that was booted from a disk, and its programs"(open) {
    await using tab = await open("#os");
    await tab.press("exec.s");
    await tab.page.locator(".cm-line", { hasText: /^exec:/ }).click();
    await tab.page.keyboard.press("F9");
    await tab.press("shell.s");
    await tab.press("Run");
    // Straight after Run, wherever the focus was, keys are the guest's.
    await tab.page.keyboard.type("help\nrun hello\n");
    await tab.prints("list the files");
    await tab.shows("#location", /^0x0003\w+ <exec>/);
    await tab.shows("#files [aria-current=true]", "exec.s");
    await tab.shows(".current-line", /\w/);

    await tab.press("hello.s");
    await tab.page.locator(".cm-line", { hasText: "SYS_EXIT" }).click();
    await tab.page.keyboard.press("F9");
    await tab.press("Run");
    await tab.shows(".current-line", "SYS_EXIT");
    await tab.prints("Hello");
  },

  async "a guest that spins or floods can be paused, and its output stays text"(open) {
    await using tab = await open();
    const link = "\\x1b]8;;http://127.0.0.1/\\x07link\\x1b]8;;\\x07";
    const endless = "x\\x1b[2000000000b\\x1b[2000000000S\\x1b[c";
    for (const source of ["spin: j spin", flooding(`<b>bold</b> ${link} ${endless}\\n`)]) {
      await tab.write(source);
      await tab.press("Run");
      await tab.shows("#speed", "instructions a second");
      await tab.press("Pause");
      await tab.shows("#state", "Paused");
      await tab.press("Reset");
      await tab.shows("#state", "Ready");
    }
    await tab.press("Run");
    await tab.prints("<b>bold</b> link x");
    assertEquals(await tab.page.locator("#terminal :is(b, a, [class*=underline])").count(), 0);
  },
};
