import {
  columnFilteringFeature,
  createColumnHelper,
  globalFilteringFeature,
  rowPaginationFeature,
  rowSortingFeature,
  tableFeatures,
  useTable,
} from '@tanstack/react-table';
import { fromTanStackTable } from 'nestjs-complex-filter/adapters';
import { createClient } from 'nestjs-complex-filter/client';
import { useEffect, useState } from 'react';
import { createRoot } from 'react-dom/client';

type Ticket = { id: number; title: string; service__name: string | null; cost: number | null };
type Page = { results: Ticket[]; count: number };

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
    const rows = fromTanStackTable(table.state, { columns });
    void api.send<Page>({ resource: 'ticket', rows }).then((next) => isCurrent && setPage(next));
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
