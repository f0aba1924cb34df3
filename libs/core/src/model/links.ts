import type { Link } from './schema.js';

let links = 0;

/**
 * Every link is made here. Two paths are taken for the same row if their links have the same ids,
 * so no two links of a process may share one.
 */
export const newLink = (link: Omit<Link, 'id'>): Link => ({ ...link, id: links++ });
