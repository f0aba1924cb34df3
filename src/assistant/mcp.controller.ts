import {
  All,
  Controller,
  Inject,
  type OnModuleInit,
  Req,
  Res,
  SetMetadata,
  type Type,
  UnauthorizedException,
  UseFilters,
  UseGuards,
} from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { ModuleGuard, UserGuard } from '../access/route.guards.js';
import type { HttpRequest, HttpResponse } from '../http/messages.js';
import { Descriptions } from '../routes/descriptions.js';
import { setupError } from '../settings/check-options.js';
import type { McpOptions } from '../settings/options.js';
import { Setup } from '../settings/setup.js';
import { challengeFilter, originGuard, serveMetadata } from './mcp-access.js';
import { McpServer } from './mcp-server.js';

/**
 * Serves the Model Context Protocol at `<prefix>/mcp`, behind the guards of the other routes. List
 * it before the aggregation controller, or `mcp` is taken for a resource.
 */
export function mcpController(prefix: string, options: McpOptions): Type {
  @Controller(prefix)
  @UseGuards(originGuard(options), ModuleGuard, UserGuard)
  @UseFilters(challengeFilter(options))
  @SetMetadata('swagger/apiExcludeController', [true])
  class McpController implements OnModuleInit {
    @Inject(Setup) private readonly setup!: Setup;
    @Inject(HttpAdapterHost) private readonly host!: HttpAdapterHost;
    @Inject(Descriptions) private readonly descriptions!: Descriptions;
    @Inject(McpServer) private readonly server!: McpServer;

    onModuleInit(): void {
      if (this.setup.catalog.endpoint('mcp')) {
        throw setupError("with the option mcp, no resource can have the name 'mcp'.");
      }
      // An application without HTTP, such as a worker, has no adapter.
      const { httpAdapter } = this.host;
      if (options.oauth && httpAdapter) serveMetadata(httpAdapter, options.oauth);
    }

    /** It writes the reply itself, since an interceptor's envelope would break the protocol. */
    @All('mcp')
    async serve(@Req() request: HttpRequest, @Res() response: HttpResponse): Promise<void> {
      if (await this.needsSignIn(request, response)) throw new UnauthorizedException();
      const answer = await this.server.answer(request, response);
      response.status(answer.status);
      if (answer.status === 405) response.header('Allow', 'POST');
      for (const name of ['Content-Type', 'Cache-Control']) {
        const value = answer.headers.get(name);
        if (value) response.header(name, value);
      }
      response.send(answer.text || undefined);
    }

    /** Where the guards are the resources' own, a visitor would connect and then find nothing. */
    private async needsSignIn(request: HttpRequest, response: HttpResponse) {
      if (request.user) return false;
      const { resources } = await this.descriptions.list({ request, response });
      return !resources.length && !request.user;
    }
  }
  return McpController;
}
