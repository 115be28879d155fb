import { Mint } from 'mint-filter';
import { workerData } from 'piscina';

const mint = new Mint(workerData);

export default (text: string) => mint.filter(text);
