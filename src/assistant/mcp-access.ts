// What the Model Context Protocol asks of a server before any message: it refuses pages of other
// origins, and tells a client without a user where to sign in.
import {
  type ArgumentsHost,
  Catch,
  type CanActivate,
  type ExecutionContext,
  ForbiddenException,
  HttpException,
  type HttpServer,
  UnauthorizedException,
} from '@nestjs/common';
import { BaseExceptionFilter } from '@nestjs/core';
import type { HttpRequest, HttpResponse } from '../http/messages.js';
import type { McpOptions } from '../settings/options.js';

type OAuth = NonNullable<McpOptions['oauth']>;

const LOOPBACK = ['localhost', '127.0.0.1', '[::1]'];

class ForeignOrigin extends ForbiddenException {}

/**
 * Only browsers send `Origin`. That it equals `Host` proves little: under DNS rebinding, a
 * stranger's page has the server's address behind the stranger's own name. That cannot be so for a
 * loopback name, nor over HTTPS, where the certificate would not match.
 */
export function originGuard({ origins = [] }: McpOptions): CanActivate {
  const allowed = origins.map((origin) => new URL(origin).origin);
  return {
    canActivate(context: ExecutionContext): boolean {
      const { headers } = context.getArgByIndex<HttpRequest>(0);
      if (headers.origin === undefined || allowed.includes(headers.origin)) return true;
      const page = URL.parse(headers.origin);
      const isOwn = page && page.host === (headers.host ?? headers[':authority']);
      if (isOwn && (page.protocol === 'https:' || LOOPBACK.includes(page.hostname))) return true;
      throw new ForeignOrigin('Pages of this origin may not call this server. See mcp.origins.');
    },
  };
}

/** Where RFC 9728 puts the document that names a resource's authorization servers. */
function metadataUrlOf({ url }: OAuth): URL {
  const { origin, pathname } = new URL(url);
  return new URL(`/.well-known/oauth-protected-resource${pathname.replace(/\/$/, '')}`, origin);
}

/** It is no controller's route, since a global prefix would move it and a global guard close it. */
export function serveMetadata(server: HttpServer, oauth: OAuth): void {
  const { url: resource, issuer, scopes: scopes_supported } = oauth;
  const metadata = { resource, authorization_servers: [issuer], scopes_supported };
  server.get(metadataUrlOf(oauth).pathname, (_: unknown, response: HttpResponse) => {
    response.header('Access-Control-Allow-Origin', '*');
    server.reply(response, metadata, 200);
  });
}

/**
 * A client starts to sign in on a 401 with a challenge, and gives up on a 403. A guard that only
 * returns false gives 403, so for a request without a user that counts as a 401 too.
 */
export const callsForSignIn = (status: number, { user }: HttpRequest): boolean =>
  status === 401 || (status === 403 && !user);

/** Answers what calls for signing in with a 401 and its challenge. */
export function challengeFilter({ oauth }: McpOptions): typeof BaseExceptionFilter<HttpException> {
  const parameters = [
    oauth ? `resource_metadata="${metadataUrlOf(oauth).href}"` : 'realm="mcp"',
    ...(oauth?.scopes?.length ? [`scope="${oauth.scopes.join(' ')}"`] : []),
  ];

  @Catch(HttpException)
  class Challenge extends BaseExceptionFilter<HttpException> {
    override catch(error: HttpException, host: ArgumentsHost): void {
      const [request, response] = host.getArgs<[HttpRequest, HttpResponse]>();
      const status = error.getStatus();
      if (error instanceof ForeignOrigin || !callsForSignIn(status, request)) {
        return super.catch(error, host);
      }
      if (!response.getHeader('WWW-Authenticate')) {
        response.header('WWW-Authenticate', `Bearer ${parameters.join(', ')}`);
      }
      super.catch(status === 401 ? error : new UnauthorizedException(), host);
    }
  }
  return Challenge;
}
