import type { LoggerService } from '@nestjs/common';

/** A logger for Nest's option `logger`, and the warnings that it has been given. */
export function recordedLog() {
  const warnings: string[] = [];
  const logger: LoggerService = { log() {}, error() {}, warn: (text) => warnings.push(text) };
  return { logger, warnings };
}
