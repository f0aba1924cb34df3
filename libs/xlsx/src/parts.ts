// The XML of a workbook (ECMA-376), all but its rows. The server and the explorer both write it.

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPES = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

export const XLSX_TYPE = `${TYPES}.sheet`;

/** What XML cannot hold, and the carriage return, which it would make a line feed. */
const UNFIT = String.raw`[\0-\x08\x0b-\x1f\ufffe\uffff\p{Surrogate}]`;
/**
 * The format spells those as `_x000D_`, so the `_` of a text that would read like that is spelled
 * too. LibreOffice also takes fewer digits for such a code.
 */
const ESCAPED = new RegExp(`[&<>"]|${UNFIT}|_(?=[xX][0-9a-fA-F]{1,4}(?:_|${UNFIT}))`, 'gu');
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

const codeOf = (character: string): string =>
  `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;

export const escaped = (text: string): string =>
  text.replace(ESCAPED, (character) => ENTITIES[character] ?? codeOf(character));

/** The most places after the point that a format can have. */
export const MOST_PLACES = 30;

const FORMATS = [
  'yyyy\\-mm\\-dd',
  'yyyy\\-mm\\-dd\\ hh:mm:ss',
  'hh:mm:ss',
  '[h]:mm:ss',
  // Without this, LibreOffice takes a boolean for a number.
  '"TRUE";"TRUE";"FALSE"',
  '0.0%',
  ...Array.from({ length: MOST_PLACES + 1 }, (_, places) => (0).toFixed(places)),
];
/** Lower numbers are the built-in formats. */
const FIRST_FORMAT = 164;

const STYLES = [
  'numFmtId="0" fontId="0"',
  'numFmtId="0" fontId="1" applyFont="1"',
  'numFmtId="0" fontId="0" quotePrefix="1"',
  ...FORMATS.map((_, i) => `numFmtId="${FIRST_FORMAT + i}" fontId="0" applyNumberFormat="1"`),
];

/** Positions in `STYLES`. A number with n places after the point has `places + n`. */
export const STYLE = {
  general: 0,
  header: 1,
  quoted: 2,
  date: 3,
  instant: 4,
  time: 5,
  elapsed: 6,
  boolean: 7,
  percent: 8,
  places: 9,
} as const;

const list = (tag: string, items: readonly string[]): string =>
  `<${tag} count="${items.length}">${items.join('')}</${tag}>`;

const font = (weight: string): string =>
  `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`;
const fill = (pattern: string): string => `<fill><patternFill patternType="${pattern}"/></fill>`;
const style = (own: string): string => `<xf ${own} fillId="0" borderId="0" xfId="0"/>`;
const format = (code: string, index: number): string =>
  `<numFmt numFmtId="${FIRST_FORMAT + index}" formatCode="${escaped(code)}"/>`;

const STYLE_SHEET =
  `${DECLARATION}<styleSheet ${MAIN}>` +
  list('numFmts', FORMATS.map(format)) +
  list('fonts', ['', '<b/>'].map(font)) +
  // Excel reserves these two.
  list('fills', ['none', 'gray125'].map(fill)) +
  list('borders', ['<border><left/><right/><top/><bottom/><diagonal/></border>']) +
  list('cellStyleXfs', ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']) +
  list('cellXfs', STYLES.map(style)) +
  list('cellStyles', ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']) +
  '</styleSheet>';

type Part = readonly [path: string, xml: string];
/** A part's kind, and its path. */
type Link = readonly [kind: string, path: string];

function relationships(links: readonly Link[]): string {
  const items = links.map(
    ([kind, path], i) =>
      `<Relationship Id="rId${i + 1}" Type="${RELATIONSHIPS}/${kind}" Target="${path}"/>`,
  );
  const namespace = `xmlns="${SCHEMAS}/package/2006/relationships"`;
  return `${DECLARATION}<Relationships ${namespace}>${items.join('')}</Relationships>`;
}

function contentTypes(links: readonly Link[]): string {
  const ofRelationships = 'application/vnd.openxmlformats-package.relationships+xml';
  const own = links.map(
    ([kind, path]) => `<Override PartName="/xl/${path}" ContentType="${TYPES}.${kind}+xml"/>`,
  );
  return (
    `${DECLARATION}<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
    `<Default Extension="rels" ContentType="${ofRelationships}"/>` +
    `<Default Extension="xml" ContentType="application/xml"/>${own.join('')}</Types>`
  );
}

export const OPENING_PARTS: readonly Part[] = [
  ['_rels/.rels', relationships([['officeDocument', 'xl/workbook.xml']])],
  ['xl/styles.xml', STYLE_SHEET],
];

/** The rows that a sheet holds, with its header. */
export const MOST_ROWS = 1_048_576;

/** A sheet's number for 1970-01-01. */
export const EPOCH = 25_569;
/** 1900-03-01. Before it spreadsheets disagree, as Excel takes 1900 for a leap year. */
export const FIRST_DAY = 61;

/** Within the folder `xl`. Sheets count from 1. */
export const sheetPath = (number: number): string => `worksheets/sheet${number}.xml`;

/** These list the sheets, which are known only at the end. */
export function closingParts(names: readonly string[]): Part[] {
  const sheets = names.map(
    (name, i) => `<sheet name="${escaped(name)}" sheetId="${i + 1}" r:id="rId${i + 1}"/>`,
  );
  const workbook =
    `${DECLARATION}<workbook ${MAIN} xmlns:r="${RELATIONSHIPS}">` +
    `<bookViews><workbookView/></bookViews><sheets>${sheets.join('')}</sheets></workbook>`;
  const links = names.map((_, i): Link => ['worksheet', sheetPath(i + 1)]);
  links.push(['styles', 'styles.xml']);
  return [
    ['xl/workbook.xml', workbook],
    ['xl/_rels/workbook.xml.rels', relationships(links)],
    ['[Content_Types].xml', contentTypes([['sheet.main', 'workbook.xml'], ...links])],
  ];
}

/** The first row stays in view. The widths are in characters. */
export function sheetStart(widths: readonly number[]): string {
  const columns = widths.map(
    (width, i) => `<col min="${i + 1}" max="${i + 1}" width="${width}" customWidth="1"/>`,
  );
  return (
    `${DECLARATION}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">` +
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>' +
    `</sheetView></sheetViews>${columns.length ? `<cols>${columns.join('')}</cols>` : ''}` +
    '<sheetData>'
  );
}

export const SHEET_END = '</sheetData></worksheet>';
