// Runs in a browser, and gives a spec what a hook of Refine or react-admin returns.
import * as refine from '@refinedev/core';
import routerProvider from '@refinedev/react-router';
import { reactAdminProvider, refineProvider } from 'nestjs-complex-filter/adapters';
import { createClient } from 'nestjs-complex-filter/client';
import { CoreAdminContext, useDataProvider, withLifecycleCallbacks } from 'ra-core';
import { createElement, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { BrowserRouter, HashRouter } from 'react-router';

const client = createClient({ url: '/aggregation' });

/** Stands for an application's own provider, and keeps a count where only it can reach. */
class Writes {
  #made = 0;

  async create() {
    return { data: { id: ++this.#made } };
  }
}

function mount(around: (child: ReactNode) => ReactNode, useHook: () => unknown) {
  const Probe = () => {
    Object.assign(window, { hook: useHook() });
    return null;
  };
  const root = createRoot(document.body.appendChild(document.createElement('div')));
  flushSync(() => root.render(around(createElement(Probe))));
  Object.assign(window, { unmount: () => root.unmount() });
}

function inRefine(name: keyof typeof refine, props: object, hasHashRouter = false) {
  const dataProvider = refineProvider(client, {
    resources: { ticket: { select: ['title'] } },
    writes: new Writes(),
  }) as unknown as refine.DataProvider;
  const options = {
    disableTelemetry: true,
    reactQuery: { clientConfig: { defaultOptions: { queries: { retry: false } } } },
  };
  const notificationProvider = {
    open: ({ message }: { message: string }) => Object.assign(window, { notice: message }),
    close() {},
  };
  const settings = { dataProvider, routerProvider, notificationProvider, options };
  mount(
    (child) =>
      createElement(
        hasHashRouter ? HashRouter : BrowserRouter,
        null,
        createElement(refine.Refine, settings, child),
      ),
    () => (refine[name] as (props: object) => unknown)(props),
  );
}

function inReactAdmin() {
  const provider = reactAdminProvider(client, { writes: new Writes() });
  const dataProvider = withLifecycleCallbacks(provider as never, []);
  mount((child) => createElement(CoreAdminContext, { dataProvider }, child), useDataProvider);
}

Object.assign(window, { inRefine, inReactAdmin });
