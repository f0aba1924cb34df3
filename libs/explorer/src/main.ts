import { copy, download, toast } from './actions.js';
import { Api, findApi } from './api.js';
import { byId } from './dom.js';
import { Explorer, type Shown } from './explorer.js';
import { exportRequest } from './model/listing.js';
import { explain } from './model/refusals.js';
import { asCsv } from './result/csv.js';
import { recordsOf } from './result/records.js';
import { asWorkbook } from './result/workbook.js';
import { setUpSignIn } from './sign-in.js';
import { asCurl, asTypeScript } from './snippets.js';
import { setUpTheme } from './theme.js';

const settings = new URLSearchParams(document.documentElement.dataset.settings);
const api = new Api(findApi(settings, location));
const explorer = new Explorer(api);

async function save({ question: { exploration, schema }, summary }: Shown, format: 'csv' | 'xlsx') {
  const { resource } = schema;
  const name = exploration.title ?? resource;
  const write = format === 'csv' ? asCsv : asWorkbook;
  const file = summary
    ? write(recordsOf(summary), name)
    : await api.file({ resource, rows: exportRequest(exploration, schema) }, format);
  download(file, `${name}.${format}`);
}

/** An export that fails says so beside the answer, which stays as it is. */
function onExport(id: string, run: (shown: Shown) => Promise<void>) {
  byId(id).onclick = async () => {
    const shown = await explorer.shown;
    if (!shown) return toast('There is no answer to export.', true);
    await run(shown).catch(async (error: unknown) => {
      toast(`The export failed. ${(await explain(error)).title}.`, true);
    });
  };
}

onExport('csv', (shown) => save(shown, 'csv'));
onExport('xlsx', (shown) => save(shown, 'xlsx'));
onExport('curl', (shown) => copy(asCurl(shown), 'the curl command'));
onExport('typescript', (shown) => copy(asTypeScript(shown), 'the TypeScript'));
byId('link').onclick = () => copy(location.href, 'the link');
byId('back').onclick = () => history.back();
byId('edit').onclick = () => {
  const isEditing = document.body.classList.toggle('editing');
  Object.assign(byId('edit'), {
    ariaExpanded: String(isEditing),
    textContent: isEditing ? 'Done' : 'Edit',
  });
};

setUpSignIn(api, settings.get('authHeader') ?? 'Authorization', () => explorer.openAsAnother());
setUpTheme(() => explorer.view.redrawCharts());
addEventListener('popstate', () => explorer.open());
explorer.open();
