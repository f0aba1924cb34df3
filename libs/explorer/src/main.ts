import { copy, download } from './actions.js';
import { Api, findApi } from './api.js';
import { byId } from './dom.js';
import { Explorer } from './explorer.js';
import type { Plan } from './model/plan.js';
import { asCurl, asTypeScript } from './snippets.js';

const api = new Api(
  findApi(new URLSearchParams(document.documentElement.dataset.routes), location),
);
const explorer = new Explorer(api);

const exporters: Record<string, (plan: Plan) => Promise<void>> = {
  csv: async ({ resource, request }) =>
    download(await api.csv(resource, request), `${resource}.csv`),
  curl: (plan) => copy(asCurl(plan, api), 'the curl command'),
  typescript: (plan) => copy(asTypeScript(plan, api), 'the TypeScript'),
  link: () => copy(location.href, 'the link'),
};
for (const [id, run] of Object.entries(exporters)) {
  byId(id).onclick = () =>
    explorer.plan && run(explorer.plan).catch((error: unknown) => explorer.fail(error));
}

byId('auth-form').onsubmit = (event) => {
  event.preventDefault();
  const [name, value] = ['auth-name', 'auth-value'].map((id) =>
    byId<HTMLInputElement>(id).value.trim(),
  );
  api.auth = value ? { name, value } : undefined;

  const panel = byId<HTMLDetailsElement>('auth');
  panel.open = false;
  panel.classList.toggle('set', Boolean(value));
  panel.querySelector('summary')?.focus();
  void explorer.open();
};

addEventListener('popstate', () => void explorer.open());
void explorer.open();
