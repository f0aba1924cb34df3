import {
  AGGREGATION,
  didYouMean,
  type ErrorBody,
  type ErrorCode,
  expectObject,
  expectString,
  type GroupPage,
  invalidRequest,
  type Page,
  parsePage,
  QueryError,
  quote,
  type RequestKind,
  type Resource,
  ROWS,
  refuseUnknownKeys,
  wholeNumber,
} from '@lib/core';
import { HttpException, Inject, Injectable } from '@nestjs/common';
import { GuardRunner } from '../access/guard-runner.js';
import { Resolutions } from '../access/resolutions.js';
import { QueryException, toException } from '../http/query-exception.js';
import type { RunContext } from '../pipeline/calls.js';
import type { AggregationContext } from '../pipeline/types.js';
import { Descriptions } from '../routes/descriptions.js';
import { FromCode } from '../services/from-code.js';
import { Setup } from '../settings/setup.js';
import { FUNCTIONS, MEASURES, OPERATORS } from './guide.js';
import { pageOfLines, pageOfRows, type RowsPage, singleResult, stagesOf } from './pages.js';
import { lineOf, resourceLines } from './resource-text.js';
import { type AssistantTool, TOOLS } from './tools.js';

/**
 * What to hand back to the model.
 *
 * @example
 * const { text, isError } = await assistant.call('list_resources', {}, { request });
 */
export interface ToolResult {
  readonly text: string;
  /** The call was refused. The text says where the mistake is, and how to mend it. */
  readonly isError: boolean;
  /** The HTTP status that a route would have answered with. */
  readonly status: number;
}

type Input = Readonly<Record<string, unknown>>;
type Tool = (input: Input, context: RunContext) => Promise<string>;

const NARROWER = 'Ask for less: filter the rows, or use fewer keys, measures and relations.';
const LATER = 'Nothing is wrong with the request. Try it again in a moment.';
const TYPES = "Check the field's type with describe_resource.";
const SHAPE = "Write it as in the examples in the description of the tool 'aggregate'.";

const FIXES: Record<ErrorCode, string> = {
  invalid_json: SHAPE,
  invalid_request: SHAPE,
  unknown_field:
    'describe_resource lists the fields. In having, order_by and then, name only the keys and ' +
    'results of the answer. A computed value needs an annotation first.',
  unknown_operator: `Use one of: ${OPERATORS}`,
  unknown_function: `A "func" is now, today, date, ago or start_of. The calls are: ${FUNCTIONS}`,
  unknown_aggregation: `Use a named measure, or one of these, with its settings:\n${MEASURES}`,
  invalid_value: `${TYPES} Write times as ISO 8601, and numbers without units.`,
  type_mismatch: `${TYPES} __epoch makes a duration a number, and __date an instant a date.`,
  limit_exceeded: NARROWER,
  unsupported: 'Ask in another way, or in several calls.',
  forbidden: 'This user may not see that. Tell them so.',
  unknown_resource: 'list_resources gives the names.',
  not_found: 'Look for the row with list_rows.',
  cancelled: LATER,
  overloaded: LATER,
  unavailable: LATER,
  timeout: NARROWER,
};

/**
 * Four tools with which a model reads the resources, with the permissions of one user.
 *
 * @example
 * constructor(private readonly assistant: AssistantService) {}
 */
@Injectable()
export class AssistantService {
  /** Their names, their descriptions and the JSON Schemas of their input. */
  readonly tools: readonly AssistantTool[] = TOOLS;

  @Inject(Setup) private readonly setup!: Setup;
  @Inject(GuardRunner) private readonly guardRunner!: GuardRunner;
  @Inject(Resolutions) private readonly resolutions!: Resolutions;
  @Inject(Descriptions) private readonly descriptions!: Descriptions;
  @Inject(FromCode) private readonly fromCode!: FromCode;

  private readonly byName: Record<AssistantTool['name'], Tool> = {
    list_resources: (input, context) => this.listResources(input, context),
    describe_resource: (input, context) => this.describeResource(input, context),
    aggregate: (input, context) => this.aggregate(input, context),
    list_rows: (input, context) => this.listRows(input, context),
  };

  /**
   * Runs one call of the model's. It throws only what no model can mend: a user who is not signed
   * in, or a fault of the application's.
   *
   * @example
   * await assistant.call('describe_resource', { resource: 'ticket' }, { request });
   */
  async call(name: string, input: unknown, context: AggregationContext): Promise<ToolResult> {
    try {
      const tool = TOOLS.find((one) => one.name === name);
      if (!tool) {
        const names = TOOLS.map((one) => one.name).join(', ');
        throw invalidRequest(`There is no tool ${quote(name)}. The tools are ${names}.`);
      }
      const text = await this.byName[tool.name](expectObject(input ?? {}, ''), context);
      return { text, isError: false, status: 200 };
    } catch (thrown) {
      const error = toException(thrown);
      if (!isRefusal(error)) throw error;
      const { code, path } = error as Pick<ErrorBody, 'code' | 'path'>;
      const fix = code && FIXES[code];
      const text = JSON.stringify({ code, path, message: error.message, fix });
      return { text, isError: true, status: error.getStatus() };
    }
  }

  private async listResources(input: Input, context: RunContext): Promise<string> {
    refuseUnknownKeys(input, ['page'], '');
    const { resources } = await this.descriptions.list(context);
    if (!resources.length) {
      const reason = context.request ? '' : ' Guards need the HTTP request.';
      throw new QueryError('forbidden', `No resource is open to this user.${reason}`);
    }
    const { now, timezone } = this.resolutions.queryContextOf(context);
    const lines = [
      `It is ${now.toISOString()}. Dates are in the zone ${timezone}, unless a request names one.`,
      'Resources:',
      ...resources.map((resource) => lineOf(resource.name, resource)),
    ];
    return pageOfLines(lines, pageNumberIn(input));
  }

  private async describeResource(input: Input, context: RunContext): Promise<string> {
    refuseUnknownKeys(input, ['resource', 'page'], '');
    const { name } = await this.admit(input.resource, context);
    const description = await this.descriptions.describe(name, context);
    return pageOfLines(resourceLines(description), pageNumberIn(input));
  }

  private async aggregate({ resource, ...request }: Input, context: RunContext): Promise<string> {
    const { name } = await this.admit(resource, context);
    const stages = stagesOf(request);
    const last = stages[stages.length - 1];
    const isGrouped = !!last.timeline || !!(last.group_by as unknown[] | undefined)?.length;
    const page = isGrouped ? (last.page = this.pageOf(last.page)) : undefined;
    const answer = await this.fromCode.answer(AGGREGATION, name, stages[0], context);
    if (!page) return singleResult(answer);
    return pageOfRows(answer as GroupPage, page, stages.length > 1 ? ' in the last "then"' : '');
  }

  private async listRows({ resource, ...request }: Input, context: RunContext): Promise<string> {
    const { name } = await this.admit(resource, context, ROWS);
    const page = this.pageOf(request.page);
    const answer = await this.fromCode.answer(
      ROWS,
      name,
      { ...request, page, count: true },
      context,
    );
    return pageOfRows(answer as RowsPage, page);
  }

  private pageOf(given: unknown): Page {
    const { size, number } = parsePage(given ?? {}, this.setup.limits) as Page;
    return { size, number };
  }

  /** A model is a client: it reaches only what the module's routes would serve this user. */
  private async admit(given: unknown, context: RunContext, kind?: RequestKind): Promise<Resource> {
    const name = expectString(given, 'resource');
    if (!this.setup.catalog.endpoint(name)) {
      const { resources } = await this.descriptions.list(context);
      const hint = didYouMean(
        name,
        resources.map((resource) => resource.name),
      );
      const message = `There is no resource ${quote(name)}.${hint}`;
      throw new QueryError('unknown_resource', message, 'resource');
    }
    const resource = this.setup.endpoint(name);
    if (!context.skipGuards) await this.guardRunner.authorizeEndpoint(resource, context);
    return this.setup.endpoint(name, kind);
  }
}

const pageNumberIn = ({ page }: Input): number => wholeNumber(page ?? 1, 1, 'page');

function isRefusal(error: unknown): error is HttpException {
  if (!(error instanceof HttpException)) return false;
  return error instanceof QueryException || (error.getStatus() < 500 && error.getStatus() !== 401);
}
