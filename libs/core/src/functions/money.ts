import { typeMismatch } from '../errors.js';
import { arrayOf, call, isPresent, literal, test, when } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { DECIMAL, isOneOf, ORDERED, TEXT } from '../model/types.js';
import { calculate } from './arithmetic.js';
import { asNumber, mismatch, toExact } from './conversions.js';

/** The decimals of ISO 4217's minor units, where they are not two. `Intl` knows other ones. */
const UNUSUAL_DECIMALS = {
  0: 'BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF',
  3: 'BHD IQD JOD KWD LYD OMR TND',
  4: 'CLF UYW',
};
const USUAL_DECIMALS = 2;

/** What tells one currency from another. Stripe stores `eur` where a bank has `EUR`. */
export function currencyCode(currency: Expr, needsCode: boolean, at: string): Expr {
  if (isOneOf(currency.type, ['text', 'enum', 'json']) && !currency.type.codec) {
    const spelled =
      currency.type.kind === 'text'
        ? currency
        : call(currency.type.kind === 'json' ? 'json_string' : 'to_text', TEXT, currency);
    const isNumbered = currency.type.members?.some((member) => typeof member === 'number');
    if (!isNumbered) return call('upper', TEXT, call('trim', TEXT, spelled));
  }
  if (needsCode) {
    throw typeMismatch(
      "Minor units need a currency that is stored as its code, such as 'EUR'.",
      at,
    );
  }
  if (!isOneOf(currency.type, ORDERED)) throw mismatch(currency, 'a currency', at);
  return call('to_text', TEXT, currency);
}

/** 1050 is 10.50 in EUR, 1050 in JPY and 1.050 in KWD. Without a currency it is null. */
export function inMajorUnits(stored: Expr, code: Expr, at: string): Expr {
  const unitOf = (decimals: number): Expr => literal(DECIMAL, (10 ** -decimals).toFixed(decimals));
  const unit = Object.entries(UNUSUAL_DECIMALS).reduceRight(
    (otherwise, [decimals, codes]) =>
      when(test('in', code, arrayOf(TEXT, codes.split(' '))), unitOf(+decimals), otherwise),
    when(isPresent(code), unitOf(USUAL_DECIMALS)),
  );
  return calculate('multiply', toExact(asNumber(stored, at)), unit);
}
