import { type Kind, setting } from './setting.ts';

const fieldPath: Kind<string[]> = {
  expected: 'a field such as text, or a path such as message.body',
  read: (value) => (value.split('.').includes('') ? undefined : value.split('.')),
};

export const integrationSettings = {
  centrifugoTextField: setting(fieldPath, 'text', "Where the text is in the data of Centrifugo's publications"),
};
