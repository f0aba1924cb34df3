// Compiles only if the adapters take the widgets' own types without a cast.
import type { GridColDef, GridColumnVisibilityModel, GridFilterModel } from '@mui/x-data-grid';
import type {
  BigIntFilterModel,
  DateFilterModel,
  GridApi,
  ICombinedSimpleModel,
  IDateFilterParams,
  IMultiFilterModel,
  INumberFilterParams,
  ITextFilterParams,
  NumberFilterModel,
  SetFilterModel,
  TextFilterModel,
} from 'ag-grid-community';
import { fromAgGrid, fromMuiDataGrid, fromQueryBuilder } from 'nestjs-complex-filter/adapters';
import type {
  DefaultRuleGroupType,
  Field,
  RuleGroupType,
  RuleGroupTypeIC,
  RuleType,
} from 'react-querybuilder';

declare function given<T>(): T;

fromQueryBuilder(given<RuleGroupType>());
fromQueryBuilder(given<RuleGroupTypeIC>());
fromQueryBuilder(given<DefaultRuleGroupType>(), { fields: given<Field[]>() });
// @ts-expect-error a rule is no query
fromQueryBuilder(given<RuleType>());

fromAgGrid(given<GridApi>().getFilterModel());
fromAgGrid(
  {
    text: given<TextFilterModel>(),
    number: given<NumberFilterModel>(),
    bigint: given<BigIntFilterModel>(),
    date: given<DateFilterModel>(),
    set: given<SetFilterModel>(),
    multi: given<IMultiFilterModel>(),
    combined: given<ICombinedSimpleModel<DateFilterModel>>(),
  },
  {
    filterParams: {
      text: given<ITextFilterParams>(),
      number: given<INumberFilterParams>(),
      date: given<IDateFilterParams>(),
    },
  },
);
// @ts-expect-error another grid's model
fromAgGrid(given<GridFilterModel>());

fromMuiDataGrid(given<GridFilterModel>(), {
  columns: given<readonly GridColDef<{ id: number }>[]>(),
  columnVisibilityModel: given<GridColumnVisibilityModel>(),
});
// @ts-expect-error the columns are needed
fromMuiDataGrid(given<GridFilterModel>(), {});
