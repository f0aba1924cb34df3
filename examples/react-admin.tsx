import { Alert, Button, Stack, Typography } from '@mui/material';
import { Children, cloneElement, type PropsWithChildren, type ReactElement } from 'react';
import {
  Admin,
  AppBar,
  DataTable,
  DataTableHead,
  DateInput,
  defaultLightTheme,
  ExportButton,
  Layout,
  List,
  Pagination,
  ReferenceField,
  ReferenceInput,
  ReferenceManyField,
  Resource,
  SearchInput,
  Show,
  SimpleShowLayout,
  TextField,
  TitlePortal,
  TopToolbar,
  useListContext,
  type DataTableColumnProps,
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

// On a phone the button is an icon, which has no name of its own while it is disabled.
const actions = (
  <TopToolbar>
    <ExportButton aria-label="Export" />
  </TopToolbar>
);

/** react-admin draws the arrow of the sorted column. This adds its aria-sort. */
function Head({ children }: PropsWithChildren) {
  const { sort } = useListContext();
  const sortDirection = sort.order === 'ASC' ? 'asc' : 'desc';
  return (
    <DataTableHead>
      {Children.map(children as ReactElement<DataTableColumnProps>[], (column) =>
        column.props.source === sort.field ? cloneElement(column, { sortDirection }) : column,
      )}
    </DataTableHead>
  );
}

/** Takes the place of the rows, since react-admin's own notification disappears. */
function Failure() {
  const { error, refetch } = useListContext();
  const retry = (
    <Button color="inherit" onClick={() => refetch()}>
      Retry
    </Button>
  );
  return (
    <Alert severity="error" action={retry}>
      {error?.message}
    </Alert>
  );
}

function Footer() {
  const { error, isFetching, page, perPage, total = 0 } = useListContext();
  if (error) return null;
  const pageCount = Math.max(1, Math.ceil(total / perPage));
  return (
    <Stack direction="row" sx={{ alignItems: 'center', justifyContent: 'space-between' }}>
      <Typography role="status" variant="body2" sx={{ p: 2 }}>
        {isFetching ? 'Loading…' : `Page ${page} of ${pageCount}`}
      </Typography>
      <Pagination />
    </Stack>
  );
}

const TicketList = () => (
  <List
    filters={filters}
    debounce={200}
    actions={actions}
    error={<Failure />}
    pagination={<Footer />}
  >
    <DataTable
      head={Head}
      bulkActionButtons={false}
      sx={{ '& :is(th, td)': { px: { xs: 0.5, sm: 2 } } }}
    >
      <DataTable.Col source="id" />
      <DataTable.Col source="title" />
      <DataTable.Col source="service.name" label="Service">
        <ReferenceField source="service" reference="service" />
      </DataTable.Col>
      <DataTable.Col source="state" />
      <DataTable.NumberCol source="cost" options={{ minimumFractionDigits: 2 }} />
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

// For accessibility: more contrast, a name for the spinner, tooltips within <main>, and an <h1>.
const theme = {
  ...defaultLightTheme,
  palette: {
    ...defaultLightTheme.palette,
    primary: { main: '#1565c0' },
    secondary: { main: '#1565c0' },
  },
  components: {
    ...defaultLightTheme.components,
    MuiCircularProgress: { defaultProps: { 'aria-label': 'Loading' } },
    MuiPopper: { defaultProps: { container: () => document.querySelector('main') } },
  },
};
const TitleBar = () => (
  <AppBar>
    <TitlePortal component="h1" />
  </AppBar>
);
const Frame = ({ children }: PropsWithChildren) => <Layout appBar={TitleBar}>{children}</Layout>;

createRoot(document.getElementById('root')!).render(
  <Admin dataProvider={dataProvider} theme={theme} layout={Frame} disableTelemetry>
    <Resource name="ticket" list={TicketList} show={TicketShow} />
    <Resource name="service" recordRepresentation="name" />
  </Admin>,
);
