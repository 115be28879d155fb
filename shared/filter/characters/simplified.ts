import { SIMPLIFIED, TRADITIONAL } from '../generated/simplified.ts';
import { codeOf } from './unit.ts';

let table: Map<number, number> | undefined;

/** The two strings hold the two forms of each character, in the same order. */
function load(): Map<number, number> {
  const simplified = [...SIMPLIFIED];
  return new Map([...TRADITIONAL].map((character, index) => [codeOf(character), codeOf(simplified[index])]));
}

/** Returns the Simplified form of a Chinese character, according to OpenCC's character tables. */
export function simplify(code: number): number {
  table ??= load();
  return table.get(code) ?? code;
}

/**
 * Simplification merged rarer characters into each of these everyday ones. They are the targets in OpenCC's tables that
 * are in the first levels of both GB 2312 and Big5.
 */
const MERGED =
  '并干布占局系私幸杰家佣仆雇俊凶儿克划札恤即念吃咽向采坏伙奸娘尸峰昆岳岩几吊雕佛后征栗戚欲蒙捍拼舍挨卷挂扇折扑抬教于旗既升晒拐查杆棋矩杠梁朴台僵泛污溯泄凌涌准沈漓床抵呆酸愈痴症皂杯真困朱秘御谷灶范筑蓑帘吁扎弦捆彩致累才群玩听唇修搜席卜姜荐苔虱虫蔑同胡里制核托注夸志咨噪溪丰狸逾挽回周游丑糖扣巨表旋合板暗辟只云沾秋千愿刮余糊喂松斗哄郁咸面曲么霉冬出';

/** Tells whether a character simplifies into an everyday one that has meanings of its own, as 麴 does into 曲. */
export function mergesIntoAnother(code: number): boolean {
  return simplify(code) !== code && MERGED.includes(String.fromCodePoint(simplify(code)));
}
