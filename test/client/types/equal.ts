type Equal<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `expectType<A, B>(true)` compiles only if the two are the same type. */
export declare function expectType<Actual, Expected>(same: Equal<Actual, Expected>): void;
