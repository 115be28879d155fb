import { asRefusal } from '../../../shared/errors.ts';
import type { Checked } from '../checked.ts';
import type { OrderedStep } from './step.ts';

export interface Cases {
  /** Writes a case for each message to the journal, or throws. */
  openCases(messages: Checked[]): void;
}

/** Shows every checked message to `observe`. This comes before recording, since a case quotes the messages before it. */
export function observeStep(observe: (message: Checked) => void): OrderedStep {
  return (batch) => {
    for (const message of batch) if (!message.error) observe(message);
  };
}

/** Opens a case for each message that needs review. If the cases cannot be stored, those messages are refused. */
export function recordStep(cases: Cases): OrderedStep {
  return (batch) => {
    const reviewed = batch.filter((message) => message.needsCase && !message.error);
    try {
      if (reviewed.length > 0) cases.openCases(reviewed);
    } catch (error) {
      const refusal = asRefusal(error);
      for (const message of reviewed) message.error = refusal;
    }
  };
}
