import {
  keepPreviousData,
  QueryClient,
  QueryClientProvider,
  useQuery,
} from '@tanstack/react-query';
import {
  columnFilteringFeature,
  createColumnHelper,
  globalFilteringFeature,
  rowPaginationFeature,
  rowSortingFeature,
  tableFeatures,
  useTable,
  type ColumnFiltersState,
  type OnChangeFn,
  type SortingState,
} from '@tanstack/react-table';
import { useState } from 'react';
import { createRoot } from 'react-dom/client';
import { fromTanStackTable } from './api/adapters.js';
import { type AnswerOf, createClient, ticket } from './api/index.js';
import { FilterBox, Heading, Pager, Status } from './controls.js';

// The types of a page and of its rows follow from the query.
const shown = ticket.rows({ select: ['id', 'title', 'service__name', 'cost'], count: true });
type Page = AnswerOf<typeof shown>;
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
  helper.accessor('cost', { header: 'Cost', cell: (cell) => cell.getValue()?.toFixed(2) }),
]);
// A new array in each render would make the table compute its rows again.
const NO_ROWS: Ticket[] = [];

function Tickets() {
  const [globalFilter, setGlobalFilter] = useState('');
  const [columnFilters, setColumnFilters] = useState<ColumnFiltersState>([]);
  const [sorting, setSorting] = useState<SortingState>([{ id: 'id', desc: false }]);
  const [pagination, setPagination] = useState({ pageIndex: 0, pageSize: 10 });
  const state = { globalFilter, columnFilters, sorting, pagination };

  const rows = { ...fromTanStackTable(state, { columns }), ...shown.rows };
  const query = useQuery({
    // Each answer is kept under its own request, so a late one cannot replace a newer one.
    queryKey: ['ticket', rows],
    queryFn: ({ signal }) => api.send<Page>({ ...shown, rows }, { signal }),
    placeholderData: keepPreviousData,
    // By default a failure shows only after three more tries, and not at all while offline.
    retry: false,
    networkMode: 'always',
  });
  // The cache may still hold an earlier answer to a request that has now failed.
  const answer = query.isError ? undefined : query.data;

  // With manualPagination, the table does not return to the first page by itself.
  function fromFirstPage<T>(set: OnChangeFn<T>): OnChangeFn<T> {
    return (change) => {
      set(change);
      setPagination((old) => ({ ...old, pageIndex: 0 }));
    };
  }

  const table = useTable({
    features,
    columns,
    data: answer?.results ?? NO_ROWS,
    rowCount: answer?.count,
    state,
    onGlobalFilterChange: fromFirstPage(setGlobalFilter),
    onColumnFiltersChange: fromFirstPage(setColumnFilters),
    onSortingChange: fromFirstPage(setSorting),
    onPaginationChange: setPagination,
    manualFiltering: true,
    manualSorting: true,
    manualPagination: true,
    enableSortingRemoval: false,
    // Otherwise the first direction depends on the rows that happen to be loaded.
    sortDescFirst: false,
  });

  return (
    <main className="admin">
      <h1>Tickets</h1>
      <search>
        <FilterBox label="Search" onChange={(text) => table.setGlobalFilter(text)} />
        <FilterBox
          label="Service"
          onChange={(text) => table.getColumn('service__name')?.setFilterValue(text)}
        />
      </search>
      <Status query={query} count={answer?.count} />
      <table aria-busy={query.isFetching}>
        <thead>
          <tr>
            {table.getLeafHeaders().map((header) => (
              <Heading
                key={header.id}
                order={header.column.getIsSorted()}
                onClick={header.column.getToggleSortingHandler()}
              >
                <table.FlexRender header={header} />
              </Heading>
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
      <Pager
        page={pagination.pageIndex + 1}
        pageCount={answer && table.getPageCount()}
        isFetching={query.isFetching}
        onChange={(page) => table.setPageIndex(page - 1)}
      />
    </main>
  );
}

createRoot(document.getElementById('root')!).render(
  <QueryClientProvider client={new QueryClient()}>
    <Tickets />
  </QueryClientProvider>,
);
