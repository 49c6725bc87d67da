// A user's mistake ends an action with a message. It is no error of the page's.

import { DuckyError } from "../../core/common/error.ts";
import { Topic } from "./signal.ts";

export const mistakes = new Topic<DuckyError>();

export async function attempt(act: () => unknown): Promise<void> {
  try {
    await act();
  } catch (error) {
    if (!(error instanceof DuckyError)) throw error;
    mistakes.emit(error);
  }
}
