import {
  Admin,
  DataTable,
  DateInput,
  List,
  ReferenceField,
  ReferenceInput,
  ReferenceManyField,
  Resource,
  SearchInput,
  Show,
  SimpleShowLayout,
  TextField,
} from 'react-admin';
import { createRoot } from 'react-dom/client';
import { reactAdminProvider } from './api/adapters.js';
import { createClient } from './api/index.js';

const dataProvider = reactAdminProvider(createClient({ url: '/aggregation' }));

const filters = [
  <SearchInput source="q" alwaysOn />,
  <ReferenceInput source="service" reference="service" alwaysOn />,
  <DateInput source="created_at_lte" label="Created until" alwaysOn />,
];

const TicketList = () => (
  <List filters={filters}>
    <DataTable bulkActionButtons={false}>
      <DataTable.Col source="id" />
      <DataTable.Col source="title" />
      <DataTable.Col source="service.name" label="Service">
        <ReferenceField source="service" reference="service" />
      </DataTable.Col>
      <DataTable.Col source="state" />
      <DataTable.NumberCol source="cost" />
    </DataTable>
  </List>
);

const TicketShow = () => (
  <Show>
    <SimpleShowLayout>
      <TextField source="title" />
      <ReferenceManyField label="Comments" reference="comment" target="ticket">
        <DataTable bulkActionButtons={false}>
          <DataTable.Col source="id" />
          <DataTable.Col source="body" />
        </DataTable>
      </ReferenceManyField>
    </SimpleShowLayout>
  </Show>
);

createRoot(document.getElementById('root')!).render(
  <Admin dataProvider={dataProvider} disableTelemetry>
    <Resource name="ticket" list={TicketList} show={TicketShow} />
    <Resource name="service" recordRepresentation="name" />
  </Admin>,
);
