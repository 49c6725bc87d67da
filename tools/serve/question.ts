import { byId } from "./dom.ts";

/** Asks before `verb` is done. Resolves to whether it should be. */
export async function confirmed(question: string, verb: string): Promise<boolean> {
  return await ask(question, verb) !== undefined;
}

/** With a `suggestion`, it asks for a name. Resolves to nothing if the user declines. */
export function ask(
  question: string,
  verb: string,
  suggestion?: string,
): Promise<string | undefined> {
  const dialog = byId<HTMLDialogElement>("question");
  const answer = byId<HTMLInputElement>("answer");
  byId("question-text").textContent = question;
  byId("agree").textContent = verb;
  byId("cancel").onclick = () => dialog.close();
  answer.hidden = suggestion === undefined;
  answer.value = suggestion ?? "";
  dialog.returnValue = "";
  dialog.showModal();
  answer.select();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue ? answer.value.trim() : undefined);
  });
}
