export type * from './answer.js';
export type * from './description.js';
export type * from './expression.js';
export type * from './filter.js';
export type * from './request.js';
export type * from './rows.js';
