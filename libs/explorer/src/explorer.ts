import { RequestError } from '../../client/src/request-error.js';
import { toast } from './actions.js';
import type { Api } from './api.js';
import { button, byId, replaceKeepingFocus } from './dom.js';
import { focusLineOf } from './editor/context.js';
import { editor } from './editor/editor.js';
import { Catalog } from './model/catalog.js';
import { firstExploration, mainResource } from './model/defaults.js';
import { drillInto, rowsBehind } from './model/drill.js';
import { rulesOf, type Exploration } from './model/exploration.js';
import { fromFragment, toFragment } from './model/link.js';
import { needsUser } from './model/operators.js';
import { Question } from './model/question.js';
import { Schema } from './model/schema.js';
import { Summary } from './model/summary.js';
import { showFilters, showTitle } from './result/heading.js';
import type { Ways } from './result/numbers.js';
import { marginsOf } from './result/pivot.js';
import { notice, ResultView } from './result/result-view.js';
import { fetchRows, showRows } from './result/rows-view.js';
import { showSummary } from './result/summary-view.js';
import { showToolbar } from './result/toolbar.js';
import { openSignIn } from './sign-in.js';

/** What the page shows, for the export buttons. The rows view has no summary. */
export interface Shown {
  question: Question;
  summary?: Summary;
}

/** Keeps the URL, the editor and the result in step with the exploration. */
export class Explorer {
  readonly view = new ResultView();
  /** Settles when the latest answer has come. It holds nothing if there was none to show. */
  shown: Promise<Shown | undefined> = Promise.resolve(undefined);
  private running = new AbortController();

  constructor(private readonly api: Api) {}

  /** Starts from the URL. What the user may see is asked anew, as the user may be another. */
  open() {
    this.attempt(async (signal) => {
      const linked = fromFragment(location.hash);
      const catalog = new Catalog(this.api, await this.api.resources());
      signal.throwIfAborted();
      if (catalog.resources.length === 0) {
        byId('editor').replaceChildren();
        const text = 'No resource has an endpoint that you may use.';
        this.view.show('', notice('Nothing to explore', text, button('Sign in', openSignIn)));
        return undefined;
      }
      const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
      const exploration = linked ?? (await startAt(catalog, await mainResource(catalog), timeZone));
      return this.draw(new Question(exploration, catalog), signal);
    });
  }

  /** Runs one task at a time. A newer one aborts it, so a late answer never replaces a newer. */
  private attempt(task: (signal: AbortSignal) => Promise<Shown | undefined>) {
    this.running.abort();
    const { signal } = (this.running = new AbortController());
    this.view.loading();
    this.shown = task(signal).catch((error: unknown) => {
      if (!signal.aborted) this.fail(error);
      return undefined;
    });
  }

  private fail(error: unknown) {
    const text = error instanceof Error ? error.message : String(error);
    if (error instanceof RequestError && (error.status === 401 || error.status === 403)) {
      return this.view.alert('Sign in to see this', text, button('Sign in', openSignIn));
    }
    const startOver = () => {
      history.pushState(null, '', location.pathname);
      this.open();
    };
    const ways = [button('Try again', () => this.open()), button('Start over', startOver)];
    this.view.alert('That did not work', text, ...ways);
  }

  /** Takes a step that the back button undoes. After a drill-down, the page has one of its own. */
  private visit(
    { catalog }: Question,
    next: () => Promise<Exploration> | Exploration,
    drilled = false,
  ) {
    this.attempt(async (signal) => {
      const exploration = await next();
      signal.throwIfAborted();
      history.pushState({ drilled }, '', toFragment(exploration));
      return this.draw(new Question(exploration, catalog), signal);
    });
  }

  /** Asks again after a change in place. Another filter starts from the first page of rows. */
  private update(question: Question, how: 'edited' | 'reshaped', added?: object) {
    question.exploration.listing.page = 1;
    this.attempt((signal) =>
      how === 'edited' ? this.run(question, signal) : this.draw(question, signal, added),
    );
  }

  private async draw(question: Question, signal: AbortSignal, added?: object) {
    const { exploration, catalog } = question;
    await question.load();
    signal.throwIfAborted();

    const edited = () => this.update(question, 'edited');
    const controls = editor({
      question,
      edited,
      reshaped: (item) => this.update(question, 'reshaped', item),
      switchTo: (resource) =>
        this.visit(question, async () => {
          const first = await startAt(catalog, resource, exploration.timezone);
          const staysOnRows = exploration.view === 'rows' && catalog.get(resource).rows;
          return staysOnRows ? { ...first, view: 'rows' } : first;
        }),
      prepare: (change) =>
        this.attempt(async (next) => {
          await change();
          return this.draw(question, next);
        }),
    });
    replaceKeepingFocus(byId('editor'), controls);
    if (added) focusLineOf(added);
    showToolbar(question, {
      switchTo: (view) => this.visit(question, () => ({ ...exploration, view })),
      searched: edited,
    });
    byId('back').hidden = !(history.state as { drilled?: boolean } | null)?.drilled;
    return this.run(question, signal);
  }

  private async run(question: Question, signal: AbortSignal): Promise<Shown | undefined> {
    const { exploration, catalog } = question;
    history.replaceState(history.state, '', toFragment(exploration));
    showTitle(question);
    try {
      // Without a user the server reads "is me" as "has no value", which nobody here means.
      const asksForUser = rulesOf(exploration.filter).some(({ operator }) => needsUser(operator));
      if (asksForUser && !catalog.signedIn) {
        const text = 'A condition compares with you, and the server does not know who you are.';
        this.view.alert('Sign in to use “is me”', text, button('Sign in', openSignIn));
        return undefined;
      }
      return await (exploration.view === 'rows'
        ? this.list(question, signal)
        : this.summarize(question, signal));
    } finally {
      if (!signal.aborted) showFilters(question, () => this.update(question, 'reshaped'));
    }
  }

  private async list(question: Question, signal: AbortSignal): Promise<Shown> {
    const answer = await fetchRows(question, signal);
    signal.throwIfAborted();
    showRows(this.view, question, answer, {
      paged: () => this.attempt((next) => this.run(question, next)),
      filtered: () => this.update(question, 'reshaped'),
    });
    return { question };
  }

  private async summarize(question: Question, signal: AbortSignal): Promise<Shown> {
    const { exploration, schema } = question;
    const summary = await Summary.fetch(question, signal);
    const isPivot = exploration.view === 'pivot' && summary.plan.keys.length > 1;
    const margins = isPivot ? await marginsOf(summary, signal) : [];
    signal.throwIfAborted();

    const go = (next: () => Exploration) => {
      // An answer that is being replaced no longer belongs to the exploration.
      if (signal.aborted) return;
      byId('title').focus();
      this.visit(question, next, true);
    };
    const ways: Ways = {};
    if (!exploration.timeline) ways.drill = (row) => go(() => drillInto(summary, row));
    if (schema.description.rows) {
      ways.rows = (row, column) => {
        go(() => rowsBehind(summary, row, column));
        // A named measure may have a filter of its own, which the page is not told.
        if (schema.namedMeasure(column.measure)) {
          toast(`These are all the rows of the group. ${column.label} may use only some of them.`);
        }
      };
    }
    showSummary(this.view, summary, ways, margins);
    return { question, summary };
  }
}

async function startAt(catalog: Catalog, resource: string, timezone: string) {
  await catalog.load(resource);
  return firstExploration(new Schema(catalog, resource), timezone);
}
