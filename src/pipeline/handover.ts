/**
 * Turns work that pushes items into an iterator that is pulled. An export runs inside a callback,
 * as `runIn` demands, while its reader wants `for await`.
 *
 * `push` settles when the reader asks for the item after that one. If the reader leaves early,
 * `stop` must end the work, and the iterator then waits until it has cleaned up.
 */
export async function* pulled<Item>(
  work: (push: (item: Item) => Promise<void>) => Promise<void>,
  stop: () => void,
): AsyncGenerator<Item, void> {
  type Offer = { readonly item: Item; taken(): void } | undefined;
  let deliver!: (offer: Offer) => void;
  const awaitOffer = (): Promise<Offer> => new Promise((resolve) => (deliver = resolve));

  let next = awaitOffer();
  const working = work((item) => new Promise((taken) => deliver({ item, taken })));
  const ended = working.then(
    () => deliver(undefined),
    () => deliver(undefined),
  );
  try {
    for (let offer = await next; offer; offer = await next) {
      next = awaitOffer();
      yield offer.item;
      offer.taken();
    }
    await working;
  } finally {
    stop();
    await ended;
  }
}
