export * as columnTypes from '../../sample/database/column-types.js';
export { startApp, type AppSetup, type TestApp } from './app.js';
export { createDatabase, databaseKind, type TestDatabase } from './database.js';
export { helpdeskData, startHelpdesk, type HelpdeskSetup } from './helpdesk.js';
export { recordedLog } from './recorded-log.js';
export { signIn } from './sign-in.js';
export { httpClient, type Reply } from './http.js';
