import { double, exact, inexact, mean, ratio, sorted, total, whole } from './values.js';

export function percentile(values: any[], fraction: number, continuous: boolean) {
  const ordered = sorted(values);
  if (!continuous)
    return ordered[Math.max(double(exact(fraction).times(values.length).round(0, 3)) - 1, 0)];
  const position = exact(fraction).times(values.length - 1);
  const [low, high] = [Math.floor, Math.ceil].map((toward) =>
    exact(ordered[toward(double(position))]),
  );
  return inexact(values, low.plus(high.minus(low).times(position.mod(1))));
}

/** The sum of the products of the deviations, times the count so that it stays exact. */
function spread(xs: any[], ys: any[]) {
  const products = xs.map((x, index) => exact(x).times(exact(ys[index])));
  return total(products)
    .times(xs.length)
    .minus(total(xs).times(total(ys)));
}

export const covariance = (xs: any[], ys: any[], sample = false) =>
  ratio(spread(xs, ys), xs.length * (xs.length - Number(sample)));

export function regression(type: string, ys: any[], xs: any[], sample: boolean) {
  const count = xs.length;
  if (type === 'regr_count') return whole(count);
  if (count === 0) return null;
  const [xx, xy, yy] = [spread(xs, xs), spread(xs, ys), spread(ys, ys)];
  const results = {
    covar_pop: covariance(xs, ys, sample),
    corr: ratio(xy, xx.times(yy).sqrt()),
    regr_avgx: mean(xs),
    regr_avgy: mean(ys),
    regr_sxx: ratio(xx, count),
    regr_sxy: ratio(xy, count),
    regr_syy: ratio(yy, count),
    regr_slope: ratio(xy, xx),
    regr_intercept: ratio(total(ys).times(xx).minus(total(xs).times(xy)), xx.times(count)),
    regr_r2: xx.eq(0) ? null : (ratio(xy.times(xy), xx.times(yy)) ?? 1),
  };
  return results[type];
}
