import { Controller, Get, Inject, Res, SetMetadata, type Type } from '@nestjs/common';
import { ApplicationConfig, HttpAdapterHost } from '@nestjs/core';
import type { HttpResponse } from '../http/messages.js';
import { keepText } from '../http/take-over.js';

interface PageSettings {
  path: string;
  /** Where the aggregation routes are. */
  prefix: string;
  authHeader?: string;
}

/**
 * Serves the explorer page at `path`. The page holds no data, so it has no guards. List it before
 * the aggregation controller, or `<prefix>/explorer` is taken for a resource.
 */
export function explorerController({ path, prefix, authHeader }: PageSettings): Type {
  @Controller(path)
  @SetMetadata('swagger/apiExcludeController', [true])
  class ExplorerController {
    constructor(
      @Inject(HttpAdapterHost) private readonly host: HttpAdapterHost,
      @Inject(ApplicationConfig) private readonly config: ApplicationConfig,
    ) {}

    @Get()
    async page(@Res({ passthrough: true }) response: HttpResponse): Promise<string> {
      const { html, contentSecurityPolicy } = await import('./page.generated.js');
      const headers = {
        'Content-Security-Policy': contentSecurityPolicy,
        'Referrer-Policy': 'no-referrer',
        'X-Content-Type-Options': 'nosniff',
      };
      for (const [name, value] of Object.entries(headers)) {
        this.host.httpAdapter.setHeader(response, name, value);
      }

      // The page works out the rest from its own URL, which stays right behind a proxy.
      const settings = new URLSearchParams({
        path,
        prefix,
        root: skippedGlobalPrefix(this.config, path),
        ...(authHeader && { authHeader }),
      });
      const page = html.replace('{{settings}}', settings.toString().replaceAll('&', '&amp;'));
      return keepText(response, 'text/html; charset=utf-8', page);
    }
  }
  return ExplorerController;
}

/** The global prefix, if the page is excluded from it, since the page's URL then lacks it. */
function skippedGlobalPrefix(config: ApplicationConfig, path: string): string {
  const route = `/${path.replace(/^\/+/, '')}`;
  const excluded = config
    .getGlobalPrefixOptions()
    .exclude?.some(({ pathRegex }) => pathRegex.test(route));
  return excluded ? config.getGlobalPrefix() : '';
}
