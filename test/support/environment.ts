import 'reflect-metadata';

// The sample's entities choose their column types by DATABASE_URL, as they are imported.
process.env.DATABASE_URL = process.env.TEST_DATABASE_URL ?? '';
