import 'reflect-metadata';
import { checkEveryPlan } from '../compiler/well-formed.js';

// The sample's entities choose their column types by DATABASE_URL, as they are imported.
process.env.DATABASE_URL = process.env.TEST_DATABASE_URL ?? '';

checkEveryPlan();
