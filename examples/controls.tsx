// Refine and TanStack Table draw nothing themselves, so their examples share these controls.
import { useEffect, type MouseEventHandler, type ReactNode } from 'react';

export function FilterBox(props: { label: string; onChange: (text: string) => void }) {
  return (
    <label>
      {props.label}
      <input type="search" onChange={(event) => props.onChange(event.target.value)} />
    </label>
  );
}

interface StatusProps {
  query: { isFetching: boolean; error: { message: string } | null; refetch: () => unknown };
  count?: number;
}

/** Says how the request went. The status is always there, so that screen readers hear it change. */
export function Status({ query: { isFetching, error, refetch }, count }: StatusProps) {
  const summary = count ? `Tickets: ${count}` : 'No tickets found.';
  return (
    <>
      <p role="status">{isFetching ? 'Loading…' : !error && summary}</p>
      {error && (
        <p role="alert">
          {error.message}
          <button onClick={() => refetch()}>Retry</button>
        </p>
      )}
    </>
  );
}

interface HeadingProps {
  order: 'asc' | 'desc' | false;
  onClick?: MouseEventHandler;
  children: ReactNode;
}

const ARIA_SORT = { asc: 'ascending', desc: 'descending' } as const;
const ARROWS = { asc: ' ↑', desc: ' ↓' };

export function Heading({ order, onClick, children }: HeadingProps) {
  return (
    <th scope="col" aria-sort={order ? ARIA_SORT[order] : undefined}>
      <button onClick={onClick}>
        {children}
        {order && <span aria-hidden>{ARROWS[order]}</span>}
      </button>
    </th>
  );
}

interface PagerProps {
  /** The first is 1. */
  page: number;
  /** Unknown before the first answer, and after a failure. */
  pageCount?: number;
  isFetching: boolean;
  onChange: (page: number) => void;
}

export function Pager({ page, pageCount, isFetching, onChange }: PagerProps) {
  const last = pageCount === 0 ? 1 : pageCount;

  // An answer can have fewer pages than the one before it, as when rows were deleted.
  useEffect(() => {
    if (!isFetching && last && page > last) onChange(last);
  }, [isFetching, last, page, onChange]);

  return (
    <nav aria-label="Pages">
      <button disabled={page <= 1} onClick={() => onChange(page - 1)}>
        Previous
      </button>
      <span aria-live="polite">{last ? `Page ${page} of ${last}` : `Page ${page}`}</span>
      <button disabled={!last || page >= last} onClick={() => onChange(page + 1)}>
        Next
      </button>
    </nav>
  );
}
