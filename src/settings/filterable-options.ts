/**
 * The options of `@Filterable`.
 *
 * @example
 * Filterable(Ticket, { required: true })
 */
export interface FilterableOptions {
  /**
   * By default, an update or a delete needs a condition: the client's, or one of the route's own.
   * With `true` every request needs the client's, and with `false` a write may reach every row in
   * scope.
   */
  required?: boolean;
  /** With `false`, entities leave the route with the fields that the user may not list. */
  trim?: boolean;
}
