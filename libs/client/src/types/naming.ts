type IsUpper<C extends string> = C extends Lowercase<C> ? false : true;
type StartsLower<S extends string> = S extends `${infer C}${string}`
  ? C extends Uppercase<C>
    ? false
    : true
  : false;

/**
 * A word starts at a capital, but in a run of capitals only at the last: `parseHTMLPage` is
 * `parse_html_page`.
 */
type StartsWord<Before extends string, C extends string, After extends string> =
  IsUpper<C> extends false
    ? false
    : Before extends '' | '_'
      ? false
      : IsUpper<Before> extends true
        ? StartsLower<After>
        : true;

export type SnakeCase<
  Name extends string,
  Before extends string = '',
  Done extends string = '',
> = Name extends `${infer C}${infer After}`
  ? SnakeCase<
      After,
      C,
      `${Done}${StartsWord<Before, C, After> extends true ? '_' : ''}${Lowercase<C>}`
    >
  : Done;
