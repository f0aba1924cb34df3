import { Refine, useTable } from '@refinedev/core';
import { createRoot } from 'react-dom/client';
import { refineProvider } from './api/adapters.js';
import { createClient } from './api/index.js';

const dataProvider = refineProvider(createClient({ url: '/aggregation' }), {
  resources: { ticket: { select: ['title', 'service.name', 'cost'] } },
});

function Tickets() {
  const { result, currentPage, setCurrentPage, setFilters } = useTable({
    resource: 'ticket',
    sorters: { initial: [{ field: 'cost', order: 'desc' }] },
  });
  const search = (value: string) => {
    setFilters([{ field: 'q', operator: 'eq', value }], 'replace');
    setCurrentPage(1);
  };
  return (
    <main>
      <input placeholder="Search" onChange={(event) => search(event.target.value)} />
      <table>
        <tbody>
          {result.data.map((ticket) => (
            <tr key={ticket.id}>
              <td>{ticket.id}</td>
              <td>{ticket.title}</td>
              <td>{ticket['service.name']}</td>
              <td>{ticket.cost}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <p>{result.total} tickets</p>
      <button onClick={() => setCurrentPage(currentPage + 1)}>Next</button>
    </main>
  );
}

createRoot(document.getElementById('root')!).render(
  <Refine dataProvider={dataProvider} options={{ disableTelemetry: true }}>
    <Tickets />
  </Refine>,
);
