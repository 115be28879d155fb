/** OpenCC's tables ship without types. Each is one string of the form `from to|from to`. */
declare module 'opencc-js/dict/*' {
  const pairs: string;
  export default pairs;
}
