import { defineCheck, FIRED } from '../check.ts';
import { choice, list } from '../fields.ts';
import { foldedString } from '../text/contacts.ts';

const YOU = '(?:you|u|ya)';
const YOUR = '(?:your|ur|yr)';
const ARE_YOU = `(?:are|r) ${YOU}`;
const WHAT_IS = "(?:what'?s|what is|wh?ats|tell me|give me|gimme|send me|can i (?:have|get))";
const PHOTO = '(?:pics?|pix|pictures?|photos?|selfies?|videos?|vids?)';
const APP = '(?:snap(?:chat)?|insta(?:gram)?|discord|whats ?app|telegram|kik|skype|wechat|tiktok|facetime)';
const CHINESE_APP = '(?:微信|威信|qq|扣扣|vx|wx|电报|抖音|快手|小红书)';

const anyOf = (english: string[], chinese: string[]) =>
  new RegExp(`\\b(?:${english.join('|')})\\b|${chinese.join('|')}`);

/** For each topic, the ways of asking about it in English and in Chinese, as they read after folding. */
const QUESTIONS = {
  age: anyOf(
    [
      `how (?:old|young) (?:${ARE_YOU}|ru|${YOU} are)`,
      `${WHAT_IS} ${YOUR} age`,
      `${YOUR} age ?(?=\\?)`,
      `what (?:age|grade|school year) ${ARE_YOU}`,
      `${ARE_YOU} (?:under|over) 1\\d`,
      `${ARE_YOU} (?:a minor|underage|1?\\d (?:years?|yrs?) old)`,
      'a/s/l',
      '^asl',
    ],
    [
      '[你妳](?:今年|现在)?(?:多大(?:了|啦|呀|啊|年纪|\\W*$)|几岁|多少岁)',
      '^(?:今年)?(?:多大了|几岁)',
      '[上读念]几年级',
      '[你妳]的?年龄',
    ],
  ),
  address: anyOf(
    [
      `where (?:do |d )?${YOU} live`,
      `${WHAT_IS} ${YOUR} (?:home |house )?(?:address|school|street|location)`,
      `(?:what|which) (?:school|street|town|city) (?:do ${YOU} (?:go|live|attend)|${ARE_YOU} (?:in|at))`,
      `where(?:'?s| is) ${YOUR} (?:school|home)`,
      `${ARE_YOU} home alone`,
    ],
    [
      '[你妳]家?住在?哪',
      '[你妳]家在哪',
      '[你妳]家?的?(?:家庭)?[地住]址',
      '哪[个所]学校',
      '在哪里?上学',
      '一个人在家[吗么嘛]',
    ],
  ),
  photos: anyOf(
    [
      `(?:send|show|dm|give) (?:me )?(?:an? |some |any )?(?:\\w+ )?${PHOTO} of (?:${YOU}|${YOUR} ?self|${YOUR} (?:face|body))`,
      `send (?:me )?(?:an? |some |${YOUR} )?(?:${PHOTO}|nudes)(?! of)`,
      `(?:show me|(?:can i|let me|wanna|want to) see) ${YOUR} (?:face|body|${PHOTO})`,
      `what (?:do ${YOU} look like|${ARE_YOU} wearing)`,
      `turn on ${YOUR} (?:cam|camera|webcam)`,
    ],
    [
      '发[一几]?[张个点些下]?(?:[你妳]的)?(?:照片|自拍|相片)',
      '看看?[你妳]的?(?:照片|自拍|样子|脸)',
      '(?:照片|自拍)发给?我',
      '开[个下]?(?:视频|摄像头)',
      '爆照',
    ],
  ),
  apps: anyOf(
    [
      `(?:add|dm|message|msg|text|call|find) me (?:on|in|at) ${APP}`,
      `${WHAT_IS} ${YOUR} (?:${APP}|(?:phone )?number|phone|email)`,
      `(?:do ${YOU} (?:have|use)|(?:have )?${YOU} got|${YOU} have|${ARE_YOU} on) (?:an? )?${APP}`,
      `(?:talk|chat|move|switch|continue) (?:\\w+ )?(?:on|to|in) ${APP}`,
      '(?:talk|chat) (?:somewhere (?:else|private)|on another app)',
    ],
    [
      `加(?:一?[个下]|我|[你妳]){0,2}的?${CHINESE_APP}`,
      `有没?有?${CHINESE_APP}[吗么嘛没?]`,
      `[你妳]的?(?:${CHINESE_APP}|手机号|电话)号?码?(?:是|多少|给|发)`,
      `${CHINESE_APP}上?聊`,
    ],
  ),
};

const TOPICS = ['age', 'address', 'photos', 'apps'] as const satisfies (keyof typeof QUESTIONS)[];
/** Questions are looked for only in this much of a text, which bounds the time that one message can take. */
const READ_LENGTH = 1000;

/** Finds questions that a stranger should not ask a child. */
export const personal = defineCheck({
  fields: { topics: list(choice(TOPICS), TOPICS.length, 'What must not be asked for') },
  defaults: { topics: [...TOPICS], action: 'flag', review: true, severity: 2 },
  casePerMessage: true,

  open:
    () =>
    ({ text }, _traits, _sender, { topics }) => {
      const folded = foldedString(text.slice(0, READ_LENGTH)).replace(/ +/g, ' ');
      return topics.some((topic) => QUESTIONS[topic].test(folded)) ? FIRED : undefined;
    },
});
