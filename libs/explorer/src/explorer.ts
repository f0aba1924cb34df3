import { RequestError } from '../../client/src/request-error.js';
import { toast } from './actions.js';
import type { Api } from './api.js';
import { button, byId, h, redraw } from './dom.js';
import { focusLineOf } from './editor/context.js';
import { editor } from './editor/editor.js';
import { Catalog } from './model/catalog.js';
import { firstExploration, mainResource } from './model/defaults.js';
import { drillInto, hasRowsBehind, rowsBehind } from './model/drill.js';
import { rulesOf, type Exploration } from './model/exploration.js';
import { fromFragment, toFragment } from './model/link.js';
import { needsUser } from './model/operators.js';
import { Problem } from './model/problem.js';
import { Question } from './model/question.js';
import { inView } from './model/range-offer.js';
import { check, explain } from './model/refusals.js';
import { Schema } from './model/schema.js';
import { Summary } from './model/summary.js';
import { clearHeading, showFilters, showTitle } from './result/heading.js';
import { notice, ResultView } from './result/result-view.js';
import { hideDetail, showDetail } from './result/row-detail.js';
import { fetchRows, showRows } from './result/rows-view.js';
import { showSummary } from './result/summary-view.js';
import { showToolbar } from './result/toolbar.js';
import { openSignIn, showSignedIn } from './sign-in.js';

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
  private question?: Question;
  /** The server has listed its resources for this user. */
  private isLetIn = false;
  /** The editor waits to be drawn, so a task that takes this one's place must draw it. */
  private isEditorStale = false;

  constructor(private readonly api: Api) {}

  /** Starts from the URL. What the user may see is asked anew, as the user may be another. */
  open() {
    [this.question, this.isLetIn] = [undefined, false];
    this.attempt(async (signal) => {
      const catalog = new Catalog(this.api, await this.api.resources());
      signal.throwIfAborted();
      this.isLetIn = true;
      showSignedIn(this.api.hasHeader);
      const linked = fromFragment(location.hash);
      if (catalog.resources.length === 0) {
        this.clear();
        const text = 'There is no data that you may see.';
        this.view.show('', notice('Nothing to explore', text, button('Sign in', openSignIn)));
        return undefined;
      }
      const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
      const exploration = linked ?? (await startAt(catalog, await mainResource(catalog), timeZone));
      return this.draw(new Question(exploration, catalog), signal);
    });
  }

  /** Nothing of what one user was shown stays on the page for the next. */
  openAsAnother() {
    this.clear();
    this.open();
  }

  private clear() {
    hideDetail();
    clearHeading();
    byId('editor').replaceChildren();
    this.view.show('');
  }

  /** Runs one task at a time. A newer one aborts it, so a late answer never replaces a newer. */
  private attempt(task: (signal: AbortSignal) => Promise<Shown | undefined>) {
    this.running.abort();
    const { signal } = (this.running = new AbortController());
    this.view.loading();
    this.shown = task(signal).catch(async (error: unknown) => {
      const problem = signal.aborted ? undefined : await explain(error, this.question);
      if (problem && !signal.aborted) this.fail(error, problem);
      return undefined;
    });
  }

  private fail(error: unknown, { title, message }: Problem) {
    const startOver = button('Start over', () => {
      history.pushState(null, '', location.pathname);
      this.open();
    });
    const status = error instanceof RequestError ? error.status : undefined;
    if (status === 401 || status === 403) return this.askToSignIn(status, startOver);
    // Whoever reports the failure can pass on what the server said.
    const details =
      !(error instanceof Problem) &&
      h('details', {}, h('summary', {}, 'Details for developers'), (error as Error).message);
    this.view.alert(
      title,
      message,
      button('Try again', () => this.open()),
      startOver,
      details,
    );
  }

  /** Many guards answer a wrong header with 403. Once the user is in, it closes only one thing. */
  private askToSignIn(status: 401 | 403, startOver: HTMLElement) {
    const ways = [button('Sign in', openSignIn), ...(this.isLetIn ? [startOver] : [])];
    if (status === 403 && this.isLetIn) {
      return this.view.alert(
        'This is closed to you',
        'Sign in as someone who may see it.',
        ...ways,
      );
    }
    if (!this.api.hasHeader) {
      return this.view.alert('Sign in to see this', 'The server does not know you.', ...ways);
    }
    this.api.headers = {};
    showSignedIn(false);
    this.clear();
    const text = 'The server did not accept your sign-in. It may be mistyped, or have expired.';
    this.view.alert('Sign in to see this', text, ...ways);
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
    // A box can give its value late, when the user has gone on to another question.
    if (question !== this.question) return;
    question.exploration.listing.page = 1;
    const mustDraw = how === 'reshaped' || this.isEditorStale;
    this.attempt((signal) =>
      mustDraw ? this.draw(question, signal, added) : this.run(question, signal),
    );
  }

  /** Shows the same answer in another way. */
  private restyle(question: Question) {
    const { signal } = this.running;
    remember(question);
    void this.shown.then((shown) => {
      if (shown?.summary && !signal.aborted) this.present(shown.summary, signal);
    });
  }

  private async draw(question: Question, signal: AbortSignal, added?: object) {
    const { exploration, catalog } = question;
    [this.question, this.isEditorStale] = [question, true];
    await question.load();
    signal.throwIfAborted();
    this.isEditorStale = false;

    const edited = () => this.update(question, 'edited');
    const controls = editor({
      question,
      edited,
      reshaped: (item) => this.update(question, 'reshaped', item),
      restyled: () => this.restyle(question),
      retitled() {
        remember(question);
        showTitle(question);
      },
      switchTo: (resource) =>
        this.visit(question, async () => {
          const first = await startAt(catalog, resource, exploration.timezone);
          const staysOnRows = exploration.view === 'rows' && catalog.get(resource).rows;
          return staysOnRows ? { ...first, view: 'rows' } : first;
        }),
    });
    redraw(byId('editor'), controls);
    if (added) focusLineOf(added);
    showToolbar(question, {
      switchTo: (view) => this.visit(question, () => inView(exploration, view, question.schema)),
      searched: edited,
    });
    byId('back').hidden = !(history.state as { drilled?: boolean } | null)?.drilled;
    return this.run(question, signal);
  }

  private async run(question: Question, signal: AbortSignal): Promise<Shown | undefined> {
    const { exploration, catalog } = question;
    remember(question);
    showTitle(question);
    hideDetail();
    try {
      check(question);
      // Without a user the server reads "is me" as "has no value", which nobody here means.
      const asksForUser = rulesOf(exploration.filter).some(({ operator }) => needsUser(operator));
      if (asksForUser && !catalog.signedIn) {
        const text = 'A condition compares with you, and the server does not know who you are.';
        this.view.alert('Sign in to use “is me”', text, button('Sign in', openSignIn));
        return undefined;
      }
      if (exploration.view === 'rows') return await this.list(question, signal);
      const summary = await Summary.fetch(question, signal);
      signal.throwIfAborted();
      this.present(summary, signal);
      return { question, summary };
    } finally {
      if (!signal.aborted) showFilters(question, () => this.update(question, 'reshaped'));
    }
  }

  private async list(question: Question, signal: AbortSignal): Promise<Shown> {
    const { listing } = question.exploration;
    const closed = () => {
      listing.opened = undefined;
      remember(question);
    };
    const opened = async () => {
      remember(question);
      await showDetail(question, signal, closed).catch(async (error: unknown) => {
        closed();
        if (!signal.aborted)
          toast(`The row cannot be shown. ${(await explain(error)).title}.`, true);
      });
    };
    showRows(this.view, question, await fetchRows(question, signal), {
      paged: () => this.attempt((next) => this.run(question, next)),
      filtered: () => this.update(question, 'reshaped'),
      opened: () => void opened(),
      browsed: () => remember(question),
    });
    if (listing.opened !== undefined) await opened();
    return { question };
  }

  private present(summary: Summary, signal: AbortSignal) {
    const { question } = summary;
    const go = (next: () => Exploration) => {
      // An answer that is being replaced no longer belongs to the exploration.
      if (signal.aborted) return;
      byId('title').focus();
      this.visit(question, next, true);
    };
    showSummary(this.view, summary, {
      drill: question.exploration.timeline ? undefined : (row) => go(() => drillInto(summary, row)),
      toRows: (row, column) =>
        hasRowsBehind(summary, row, column)
          ? () => go(() => rowsBehind(summary, row, column))
          : undefined,
      sorted: () => this.restyle(question),
      reshaped: () => this.update(question, 'reshaped'),
    });
  }
}

/** Puts the question into the URL, in place of the one that was there. */
function remember({ exploration }: Question) {
  history.replaceState(history.state, '', toFragment(exploration));
}

async function startAt(catalog: Catalog, resource: string, timezone: string) {
  await catalog.load(resource);
  return firstExploration(new Schema(catalog, resource), timezone);
}
