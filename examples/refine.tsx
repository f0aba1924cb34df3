import { Refine, useTable, type LogicalFilter } from '@refinedev/core';
import { createRoot } from 'react-dom/client';
import { refineProvider } from './api/adapters.js';
import { createClient } from './api/index.js';
import { FilterBox, Heading, Pager, Status } from './controls.js';

const columns = [
  { field: 'id', label: 'Id' },
  { field: 'title', label: 'Title' },
  { field: 'service.name', label: 'Service' },
  { field: 'cost', label: 'Cost', format: (cost: number | null) => cost?.toFixed(2) },
];

const dataProvider = refineProvider(createClient({ url: '/aggregation' }), {
  resources: { ticket: { select: columns.map(({ field }) => field) } },
});

function Tickets() {
  const table = useTable({
    resource: 'ticket',
    sorters: { initial: [{ field: 'id', order: 'asc' }] },
    // By default a failure shows only after three more tries, and not at all while offline.
    queryOptions: { retry: false, networkMode: 'always' },
  });
  const { tableQuery: query, sorters } = table;
  // The cache may still hold an earlier answer to a request that has now failed.
  const answer = query.isError ? undefined : query.data;

  const orderOf = (field: string) => sorters[0]?.field === field && sorters[0].order;

  function sortBy(field: string) {
    table.setSorters([{ field, order: orderOf(field) === 'asc' ? 'desc' : 'asc' }]);
    table.setCurrentPage(1);
  }

  function filterBy(field: string, operator: LogicalFilter['operator'], text: string) {
    // Refine merges this with the other filters, and drops one that has no value.
    table.setFilters([{ field, operator, value: text || undefined }]);
    table.setCurrentPage(1);
  }

  return (
    <main className="admin">
      <h1>Tickets</h1>
      <search>
        <FilterBox label="Search" onChange={(text) => filterBy('q', 'eq', text)} />
        <FilterBox
          label="Service"
          onChange={(text) => filterBy('service.name', 'contains', text)}
        />
      </search>
      <Status query={query} count={answer?.total} />
      <table aria-busy={query.isFetching}>
        <thead>
          <tr>
            {columns.map(({ field, label }) => (
              <Heading key={field} order={orderOf(field)} onClick={() => sortBy(field)}>
                {label}
              </Heading>
            ))}
          </tr>
        </thead>
        <tbody>
          {answer?.data.map((ticket) => (
            <tr key={ticket.id}>
              {columns.map(({ field, format }) => (
                <td key={field}>{format ? format(ticket[field]) : ticket[field]}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <Pager
        page={table.currentPage}
        pageCount={answer && table.pageCount}
        isFetching={query.isFetching}
        onChange={table.setCurrentPage}
      />
    </main>
  );
}

createRoot(document.getElementById('root')!).render(
  <Refine dataProvider={dataProvider} options={{ disableTelemetry: true }}>
    <Tickets />
  </Refine>,
);
