// libs/explorer/build.mjs writes page.generated.js. This file lets a clone be type-checked before
// that.

/** The whole page, with `{{routes}}` left for the controller to fill in. */
export const html: string;
export const contentSecurityPolicy: string;
