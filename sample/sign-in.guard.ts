import type { IncomingMessage } from 'node:http';
import {
  Injectable,
  UnauthorizedException,
  type CanActivate,
  type ExecutionContext,
} from '@nestjs/common';

/** Stands in for real authentication: whoever the header `x-user-id` names is signed in. */
@Injectable()
export class SignInGuard implements CanActivate {
  canActivate(context: ExecutionContext): boolean {
    const request = context
      .switchToHttp()
      .getRequest<IncomingMessage & { user?: { id: number } }>();
    const id = String(request.headers['x-user-id'] ?? '');
    if (!/^\d{0,15}$/.test(id))
      throw new UnauthorizedException('x-user-id must be the id of a user.');
    if (id) request.user = { id: Number(id) };
    return true;
  }
}
