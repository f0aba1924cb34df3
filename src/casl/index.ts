// `nestjs-complex-filter/casl`. It reads an ability's rules, and so imports nothing of CASL's.
import type { FilterTree, QueryContext } from 'nestjs-complex-filter';
import type { EntityMetadata } from 'typeorm';
import { DENIED_FIELDS, type DenyingScope } from '../settings/denying-scope.js';
import { type Condition, translate } from './conditions.js';
import { deniedFields } from './fields.js';
import { all, any, not, type Test } from './trees.js';

interface Rule {
  readonly inverted: boolean;
  readonly conditions?: unknown;
  readonly ast?: Condition;
}

/** What is used of a CASL ability. */
interface Ability<Action, Subject> {
  rulesFor(action: Action, subject: Subject, field?: string): readonly Rule[];
}

/**
 * A resource's `scope` that has just the rows for which `ability.can(action, row)` holds. `subject`
 * is what the rules name: the entity's class, or a text. Without an ability there are no rows. The
 * fields that the rules deny are hidden.
 *
 * @example
 * defineResource(Ticket, { scope: caslScope('read', Ticket, ({ user }) => abilityOf(user)) });
 */
export function caslScope<User, const Action extends string, const Subject>(
  action: Action,
  subject: Subject,
  abilityOf: (
    context: QueryContext<User>,
  ) => Ability<Action, Subject> | undefined | Promise<Ability<Action, Subject> | undefined>,
): (context: QueryContext<User>, entity: EntityMetadata) => Promise<FilterTree | boolean> {
  async function scope(context: QueryContext<User>, entity: EntityMetadata) {
    const rules = (await abilityOf(context))?.rulesFor(action, subject) ?? [];
    const allowed = allowedBy(rules, entity);
    if (typeof allowed === 'boolean') return allowed;
    // CASL sees entities. A `cannot` about a related row also holds where that row is hidden, and
    // an amount is compared in the cents that its property holds.
    return { type: 'with', data: { filter: allowed, unscoped: true, stored: true } } as const;
  }
  const denying: DenyingScope<User> = {
    async [DENIED_FIELDS](context, entity) {
      const ability = await abilityOf(context);
      if (!ability) return [];
      return deniedFields(
        entity,
        (field) => ability.rulesFor(action, subject, field),
        (rules) => allowedBy(rules, entity),
      );
    },
  };
  return Object.assign(scope, denying);
}

/** The rules come with the strongest first, and the first that matches a row decides. */
function allowedBy(rules: readonly Rule[], entity: EntityMetadata): Test {
  return rules.reduceRight<Test>((byWeaker, rule) => {
    const matches = conditionOf(rule, entity);
    return rule.inverted ? all([not(matches), byWeaker]) : any([matches, byWeaker]);
  }, false);
}

function conditionOf({ conditions, ast }: Rule, entity: EntityMetadata): Test {
  if (!conditions) return true;
  if (ast) return translate(ast, entity);
  throw new Error(
    `A CASL rule for ${entity.name} has a function as its condition, which is no SQL.`,
  );
}
