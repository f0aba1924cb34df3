import type { AnswerRow } from '@lib/core';
import type { Api } from './api.js';
import { button, byId, replaceKeepingFocus } from './dom.js';
import { editor } from './editor/editor.js';
import { Catalog } from './model/catalog.js';
import { drillBack, drillInto } from './model/drill.js';
import { rulesOf, type Exploration } from './model/exploration.js';
import { fromFragment, toFragment } from './model/link.js';
import { planOf, type Plan } from './model/plan.js';
import { firstExploration, mainResource } from './model/suggest.js';
import { rowText } from './result/format.js';
import { showTitle, showTrail } from './result/heading.js';
import { ResultView } from './result/result-view.js';

/** Keeps the URL, the editor and the result in step with the exploration. */
export class Explorer {
  /** What the page shows, for the export buttons. */
  plan?: Plan;
  private catalog!: Catalog;
  private running = new AbortController();
  private readonly view = new ResultView();

  constructor(private readonly api: Api) {}

  /** Starts from the URL. What the user may see is asked anew, as the auth header may have changed. */
  open() {
    return this.attempt(async (signal) => {
      const linked = fromFragment(location.hash);
      const catalog = new Catalog(this.api, await this.api.resources());
      signal.throwIfAborted();
      this.catalog = catalog;
      if (catalog.resources.length === 0) {
        byId('editor').replaceChildren();
        return this.view.empty(
          'Nothing to explore',
          'No resource has an endpoint that you may use. Is the auth header set?',
        );
      }
      const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
      await this.draw(
        linked ?? firstExploration(await catalog.load(await mainResource(catalog)), timeZone),
        signal,
      );
    });
  }

  fail(error: unknown) {
    const startOver = () => {
      history.pushState(null, '', location.pathname);
      void this.open();
    };
    this.view.error(
      error,
      button('Try again', () => void this.open()),
      button('Start over', startOver),
    );
  }

  /** Runs one task at a time: a newer one aborts it, so that a late answer never replaces a newer one. */
  private async attempt(task: (signal: AbortSignal) => Promise<void>) {
    this.running.abort();
    const { signal } = (this.running = new AbortController());
    this.view.loading();
    await task(signal).catch((error: unknown) => signal.aborted || this.fail(error));
  }

  /** A step that the browser's back button undoes. */
  private visit(exploration: Exploration, signal: AbortSignal) {
    signal.throwIfAborted();
    history.pushState(null, '', toFragment(exploration));
    return this.draw(exploration, signal);
  }

  private async draw(exploration: Exploration, signal: AbortSignal) {
    const { catalog } = this;
    const { resource, measures, keys, filter } = exploration;
    for (const { path } of [...measures, ...keys, ...rulesOf(filter)])
      await catalog.loadAlong(resource, path);
    signal.throwIfAborted();

    const controls = editor({
      exploration,
      catalog,
      edited: () => void this.attempt((next) => this.run(exploration, next)),
      reshaped: () => void this.attempt((next) => this.draw(exploration, next)),
      switchTo: (name) =>
        void this.attempt(async (next) =>
          this.visit(firstExploration(await catalog.load(name), exploration.timezone), next),
        ),
    });
    replaceKeepingFocus(byId('editor'), controls);
    showTrail(exploration, (depth) => this.moveTo(drillBack(exploration, depth)));
    await this.run(exploration, signal);
  }

  private async run(exploration: Exploration, signal: AbortSignal) {
    history.replaceState(null, '', toFragment(exploration));
    const plan = (this.plan = planOf(exploration, this.catalog));
    byId<HTMLFieldSetElement>('actions').disabled = false;
    showTitle(plan);

    const request = { ...plan.request, drill_down: plan.keys.length > 0 || undefined };
    const answer = await this.api.aggregate(plan.resource, request, signal);
    signal.throwIfAborted();
    const drill = (row: AnswerRow) => {
      if (!signal.aborted)
        this.moveTo(drillInto(exploration, row, rowText(row, plan.keys), this.catalog));
    };
    this.view.answer(answer, plan, drill);
  }

  private moveTo(exploration: Exploration) {
    // The control that was used is about to go.
    byId('title').focus();
    void this.attempt((signal) => this.visit(exploration, signal));
  }
}
