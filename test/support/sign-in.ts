import type { CanActivate } from '@nestjs/common';

/** A guard that signs in whoever a request's `user` names, and lets everyone through. */
export const signIn: CanActivate = {
  canActivate(context) {
    const request = context.switchToHttp().getRequest();
    const id = request.headers['x-user-id'];
    if (id) request.user = { id };
    return true;
  },
};
