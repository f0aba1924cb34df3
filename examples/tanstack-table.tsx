import {
  columnFilteringFeature,
  createColumnHelper,
  globalFilteringFeature,
  rowPaginationFeature,
  rowSortingFeature,
  tableFeatures,
  useTable,
} from '@tanstack/react-table';
import { useEffect, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { fromTanStackTable } from './api/adapters.js';
import { type AnswerOf, createClient, ticket } from './api/index.js';

// The types of a page and of its rows follow from the query.
const shown = ticket.rows({ select: ['id', 'title', 'service__name', 'cost'], count: true });
type Page = Pick<AnswerOf<typeof shown>, 'results' | 'count'>;
type Ticket = Page['results'][number];

const api = createClient({ url: '/aggregation' });
const features = tableFeatures({
  columnFilteringFeature,
  globalFilteringFeature,
  rowPaginationFeature,
  rowSortingFeature,
});
const helper = createColumnHelper<typeof features, Ticket>();
const columns = helper.columns([
  helper.accessor('id', { header: 'Id' }),
  helper.accessor('title', { header: 'Title' }),
  helper.accessor('service__name', { header: 'Service' }),
  helper.accessor('cost', { header: 'Cost', sortDescFirst: true }),
]);

function Tickets() {
  const [page, setPage] = useState<Page>({ results: [], count: 0 });
  const table = useTable({
    features,
    columns,
    data: page.results,
    rowCount: page.count,
    manualFiltering: true,
    manualSorting: true,
    manualPagination: true,
  });

  useEffect(() => {
    let isCurrent = true;
    const rows = { ...fromTanStackTable(table.state, { columns }), ...shown.rows };
    void api.send<Page>({ ...shown, rows }).then((next) => isCurrent && setPage(next));
    return () => void (isCurrent = false);
  }, [table.state]);

  const filterBox = (name: string, set: (text: string) => void) => (
    <input placeholder={name} onChange={(event) => (set(event.target.value), table.firstPage())} />
  );
  return (
    <main>
      {filterBox('Search', table.setGlobalFilter)}
      {filterBox('Service', (text) => table.getColumn('service__name')?.setFilterValue(text))}
      <table>
        <thead>
          <tr>
            {table.getLeafHeaders().map((header) => (
              <th key={header.id}>
                <button onClick={header.column.getToggleSortingHandler()}>
                  <table.FlexRender header={header} />
                </button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {table.getRowModel().rows.map((row) => (
            <tr key={row.id}>
              {row.getAllCells().map((cell) => (
                <td key={cell.id}>
                  <table.FlexRender cell={cell} />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <p>{page.count} tickets</p>
      <button disabled={!table.getCanNextPage()} onClick={() => table.nextPage()}>
        Next
      </button>
    </main>
  );
}

createRoot(document.getElementById('root')!).render(<Tickets />);
