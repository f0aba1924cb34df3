import type { FacetValue } from '@lib/core';
import { toast } from '../actions.js';
import { button, h, input, onSearch, redraw } from '../dom.js';
import type { Member } from '../model/catalog.js';
import type { FacetView } from '../model/exploration.js';
import { FACET_VALUES, facetRequest, facetRule, facetView, toggleFacet } from '../model/facets.js';
import type { Question } from '../model/question.js';
import { explain } from '../model/refusals.js';
import { asText } from '../model/value-text.js';
import { capitalized, memberLabel } from '../model/wording.js';

export interface FacetControls {
  filtered: () => void;
  /** A facet lists other values, and the rows are the same. */
  browsed: () => void;
}

/** One facet. A search and "More" fetch only its own values, and leave the rest as it stands. */
export function facetList(
  question: Question,
  member: Member,
  first: FacetValue[],
  { filtered, browsed }: FacetControls,
): HTMLElement {
  const { exploration, schema } = question;
  const { name: path } = member;
  const label = memberLabel(member);
  const list = h('div');
  let fetching = new AbortController();

  async function change(changes: FacetView) {
    const { listing } = exploration;
    listing.facets = { ...listing.facets, [path]: { ...listing.facets?.[path], ...changes } };
    if (list.isConnected) browsed();
    fetching.abort();
    const { signal } = (fetching = new AbortController());
    try {
      const { facets } = await question.rows(facetRequest(member, exploration, schema), signal);
      draw(facets?.[path] ?? []);
    } catch (error) {
      if (!signal.aborted) toast((await explain(error)).title, true);
    }
  }

  function draw(values: FacetValue[]) {
    const { limit, search } = facetView(exploration, member);
    const ticked = facetRule(exploration, path)?.values ?? [];
    const counts = new Map(
      values
        .slice(0, limit)
        .map(({ value, count }) => [value === null ? null : asText(value), count]),
    );
    // A ticked value stays on the list when it is no longer among the most frequent.
    const options = [...new Set([...counts.keys(), ...ticked])].map((value) => {
      const text = question.keyText(value, { path });
      const box = input(text, { type: 'checkbox', checked: ticked.includes(value) }, () => {
        toggleFacet(exploration, schema, path, value);
        filtered();
      });
      const count = counts.get(value)?.toLocaleString();
      return h(
        'label',
        { className: 'check', title: text },
        box,
        h('span', {}, text),
        h('small', {}, count),
      );
    });
    const more = button('More', () => void change({ limit: limit + FACET_VALUES.more }), {
      className: 'add',
      ariaLabel: `More of ${label}`,
    });
    const nothing =
      search && values.length === 0 ? [h('p', { className: 'hint' }, 'Nothing found')] : [];
    redraw(list, [...options, ...nothing, ...(values.length > limit ? [more] : [])]);
  }
  draw(first);

  const { search: value } = facetView(exploration, member);
  const box = h('input', {
    type: 'search',
    ariaLabel: `Search ${label}`,
    placeholder: 'Search',
    value,
  });
  onSearch(box, (search) => void change({ search }));
  const isLong = first.length > FACET_VALUES.first || value;
  return h('fieldset', {}, h('legend', {}, capitalized(label)), isLong && box, list);
}
