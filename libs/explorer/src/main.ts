import { copy, download, toast } from './actions.js';
import { Api, findApi } from './api.js';
import { byId } from './dom.js';
import { Explorer, type Shown } from './explorer.js';
import { exportRequest } from './model/listing.js';
import { summaryAsCsv } from './result/csv.js';
import { setUpSignIn } from './sign-in.js';
import { asCurl, asTypeScript } from './snippets.js';
import { setUpTheme } from './theme.js';

const settings = new URLSearchParams(document.documentElement.dataset.settings);
const api = new Api(findApi(settings, location));
const explorer = new Explorer(api);

async function downloadCsv({ question: { exploration, schema }, summary }: Shown) {
  const file = summary
    ? summaryAsCsv(summary)
    : await api.csv({ resource: schema.resource, rows: exportRequest(exploration, schema) });
  download(file, `${schema.resource}.csv`);
}

/** An export that fails says so beside the answer, which stays as it is. */
function onExport(id: string, run: (shown: Shown) => Promise<void>) {
  byId(id).onclick = async () => {
    const shown = await explorer.shown;
    if (!shown) return toast('There is no answer to export.', true);
    await run(shown).catch((error: Error) => toast(`The export failed. ${error.message}`, true));
  };
}

onExport('csv', downloadCsv);
onExport('curl', (shown) => copy(asCurl(shown), 'the curl command'));
onExport('typescript', (shown) => copy(asTypeScript(shown), 'the TypeScript'));
byId('link').onclick = () => copy(location.href, 'the link');
byId('back').onclick = () => history.back();
byId('edit').onclick = () => {
  byId('edit').ariaExpanded = String(document.body.classList.toggle('editing'));
};

setUpSignIn(api, settings.get('authHeader') ?? 'Authorization', () => explorer.open());
setUpTheme(() => explorer.view.redrawCharts());
addEventListener('popstate', () => explorer.open());
explorer.open();
