import { createHmac } from 'node:crypto';
import {
  Controller,
  Get,
  Inject,
  Injectable,
  Module,
  Scope,
  SetMetadata,
  UseGuards,
} from '@nestjs/common';
import type { ExecutionContext } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { AuthGuard, PassportStrategy } from '@nestjs/passport';
import { AggregationService, Filter, Filterable, type RequestFilter } from 'nestjs-complex-filter';
import { ExtractJwt, Strategy } from 'passport-jwt';
import { of } from 'rxjs';
import { DataSource } from 'typeorm';
import { Comment, Service, Tag, Team, Ticket } from '../../sample/entities.js';
import { startHelpdesk, type TestApp } from '../support/index.js';
import { COUNT, countOf, PLATFORMS, resourcesWith, tickets, where } from '../support/kit.js';

const [LEAD, AGENT, BANNED] = [1, 2, 99];
const requestOf = (context: ExecutionContext) => context.switchToHttp().getRequest();

@Injectable()
class Roster {
  asked = 0;
  isLead(user?: { id: number }) {
    this.asked++;
    return user?.id === LEAD;
  }
}

@Injectable()
class Badge {
  readonly colour: string;
  constructor(@Inject(REQUEST) request: any) {
    this.colour = request.headers['x-badge'];
  }
}

@Module({ providers: [Roster, Badge], exports: [Roster, Badge] })
class StaffModule {}

@Injectable()
class LeadGuard {
  constructor(private readonly roster: Roster) {}
  canActivate(context: ExecutionContext) {
    return (
      Reflect.getMetadata('public', context.getHandler()) ||
      of(this.roster.isLead(requestOf(context).user))
    );
  }
}

/** Request-scoped only through what it depends on, and provided by no module. */
@Injectable()
class BadgeGuard {
  constructor(private readonly badge: Badge) {}
  canActivate = async () => this.badge.colour === 'green';
}

@Injectable({ scope: Scope.REQUEST })
class BanGuard {
  constructor(@Inject(REQUEST) private readonly request: any) {}
  canActivate = () => this.request.user?.id !== BANNED;
}

@Controller()
class OpenController {
  constructor(private readonly db: DataSource) {}

  @Get('open-tickets')
  @SetMetadata('public', true)
  @Filterable(Ticket)
  count(@Filter() filter: RequestFilter) {
    return this.db.manager.count(Ticket, { where: filter.where });
  }
}

describe.each(PLATFORMS)('guards on %s', (_, adapter) => {
  let helpdesk: TestApp;
  beforeAll(async () => {
    helpdesk = await startHelpdesk({
      adapter: adapter(),
      controllers: [OpenController],
      providers: [BanGuard],
      options: {
        imports: [StaffModule],
        guards: [BanGuard],
        resources: resourcesWith(
          [Comment, { guards: [LeadGuard] }],
          [Service, { guards: [LeadGuard] }],
          [Tag, { guards: [BadgeGuard] }],
        ),
      },
    });
  });
  afterAll(() => helpdesk.close());

  const byComments = where('comments.minutes', '>', 0);

  it("put the module's on all of its routes, and on no other", async () => {
    const statuses = async (user: number) => [
      (await helpdesk.post('/aggregation/ticket', COUNT, { user })).status,
      (await helpdesk.get('/aggregation/ticket', { aggregation: 'count' }, { user })).status,
      (await helpdesk.get('/aggregation/ticket/meta', {}, { user })).status,
      (await helpdesk.get('/aggregation', {}, { user })).status,
      (await helpdesk.post('/aggregation', { requests: {} }, { user })).status,
      (await helpdesk.post('/aggregation/nothing', COUNT, { user })).status,
      (await helpdesk.get('/team', {}, { user })).status,
    ];
    expect(await statuses(BANNED)).toEqual([403, 403, 403, 403, 403, 403, 200]);
    expect(await statuses(AGENT)).toEqual([200, 200, 200, 200, 200, 404, 200]);
  });

  it.each<[string, string, any?, any?]>([
    ['POST', '/aggregation/comment', COUNT],
    ['POST', '/aggregation/%63omment', COUNT],
    ['GET', '/aggregation/comment', undefined, { aggregation: 'count' }],
    ['GET', '/aggregation/comment/meta'],
    ['GET', '/comment'],
    ['POST', '/aggregation/ticket', { ...COUNT, filters: byComments }],
    ['POST', '/aggregation/ticket', { ...COUNT, group_by: 'comments__count' }],
    ['POST', '/aggregation/ticket', { ...COUNT, group_by: 'service.name' }],
    [
      'POST',
      '/aggregation/ticket',
      { aggregations: { n: { type: 'sum', field: 'comments.minutes' } } },
    ],
    ['GET', '/ticket/aggregation', undefined, { aggregation: 'count', service__tier: 2 }],
    ['GET', '/ticket', undefined, { filters: byComments }],
    ['GET', '/ticket', undefined, { ordering: 'service.name' }],
    ['GET', '/open-tickets', undefined, { filters: byComments }],
  ])("hold a resource's on %s %s %j %j", async (...[method, path, body, query]) => {
    helpdesk.clearStatements();
    const refused = await helpdesk.send(method, path, body, { query, user: AGENT });
    expect(refused.body).toMatchObject({ statusCode: 403, code: 'forbidden' });
    expect(helpdesk.statements).toEqual([]);
    expect((await helpdesk.send(method, path, body, { query, user: LEAD })).status).toBe(200);
  });

  it('ask a guard once for a request', async () => {
    const roster = helpdesk.app.get(Roster);
    roster.asked = 0;
    await helpdesk.post(
      '/aggregation/comment',
      { ...COUNT, group_by: 'ticket.service.name' },
      { user: LEAD },
    );
    expect(roster.asked).toBe(1);
  });

  it('make a request-scoped one for each request', async () => {
    const badges = ['green', 'red', 'green', 'red'];
    const replies = badges.map((badge) =>
      helpdesk.post('/aggregation/tag', COUNT, { headers: { 'x-badge': badge } }),
    );
    expect((await Promise.all(replies)).map(({ status }) => status)).toEqual([200, 403, 200, 403]);
  });

  it('refuse only their own parts of a batch', async () => {
    const requests = {
      open: { resource: 'ticket', ...COUNT },
      direct: { resource: 'comment', ...COUNT },
      related: { resource: 'ticket', ...COUNT, filters: byComments },
    };
    expect(
      (await helpdesk.post('/aggregation', { requests }, { user: AGENT })).body.results,
    ).toMatchObject({
      open: { status: 200, data: { n: tickets.length } },
      direct: { status: 403, error: { code: 'forbidden' } },
      related: { status: 403, error: { code: 'forbidden' } },
    });
  });

  it('keep what they close out of the descriptions', async () => {
    const names = async (user: number) =>
      (await helpdesk.get('/aggregation', {}, { user })).body.resources.map(({ name }) => name);
    expect(await names(AGENT)).toEqual(['team', 'user', 'ticket']);
    expect(await names(LEAD)).toEqual(['team', 'comment', 'service', 'user', 'ticket']);
    const { relations } = (await helpdesk.get('/aggregation/ticket/meta', {}, { user: AGENT }))
      .body;
    expect(relations.map(({ name, resource }) => [name, resource]).sort()).toEqual([
      ['assigned_to', 'user'],
      ['created_by', 'user'],
      ['service', undefined],
    ]);
  });

  it('hold for a call from code, unless it says otherwise', async () => {
    const service = helpdesk.app.get(AggregationService);
    const ask = (context?: object) =>
      service.aggregate(
        Ticket,
        { ...COUNT, filters: where('service.name', '=', 'Billing') },
        context,
      );
    const billing = { n: countOf((ticket) => ticket.service === 1) };
    await expect(ask()).rejects.toMatchObject({ code: 'forbidden' });
    await expect(ask({ request: { user: { id: AGENT } } })).rejects.toMatchObject({
      code: 'forbidden',
    });
    expect(await ask({ request: { user: { id: LEAD } } })).toEqual(billing);
    expect(await ask({ skipGuards: true })).toEqual(billing);
  });
});

describe("Passport's JWT guard", () => {
  const SECRET = 'only-for-this-spec';

  @Injectable()
  class JwtStrategy extends PassportStrategy(Strategy) {
    constructor() {
      super({ jwtFromRequest: ExtractJwt.fromAuthHeaderAsBearerToken(), secretOrKey: SECRET });
    }
    validate(claims: object) {
      return claims;
    }
  }

  @Injectable()
  class JwtGuard extends AuthGuard('jwt') {}

  @Controller('my-teams')
  class TeamController {
    constructor(private readonly db: DataSource) {}

    @Get()
    @UseGuards(JwtGuard)
    @Filterable(Team)
    async names(@Filter() filter: RequestFilter) {
      return (await this.db.manager.findBy(Team, filter.where)).map(({ name }) => name);
    }
  }

  function signedIn(sub: number, secret = SECRET) {
    const content = [{ alg: 'HS256' }, { sub }].map((part) =>
      Buffer.from(JSON.stringify(part)).toString('base64url'),
    );
    const signature = createHmac('sha256', secret).update(content.join('.')).digest('base64url');
    return { headers: { authorization: `Bearer ${[...content, signature].join('.')}` } };
  }

  let helpdesk: TestApp;
  beforeAll(async () => {
    const isSignedIn = { canActivate: (context) => !!requestOf(context).user };
    helpdesk = await startHelpdesk({
      providers: [JwtStrategy],
      controllers: [TeamController],
      options: {
        resources: resourcesWith(
          [Ticket, { guards: [AuthGuard('jwt')], scope: () => where('assigned_to', 'me') }],
          [Team, { guards: [isSignedIn], scope: () => where('members', 'me') }],
        ),
      },
    });
  });
  afterAll(() => helpdesk.close());

  it("signs the token's subject in before the scope is asked", async () => {
    const mine = { n: countOf((ticket) => ticket.assigned_to === 3) };
    expect((await helpdesk.post('/aggregation/ticket', COUNT, signedIn(3))).body).toEqual(mine);
    expect((await helpdesk.post('/ticket/aggregation', COUNT, signedIn(3))).body).toEqual(mine);
    expect((await helpdesk.get('/ticket', {}, signedIn(3))).body).toHaveLength(mine.n);
  });

  it("runs on a handler before the resource's guards", async () => {
    expect((await helpdesk.get('/my-teams', {}, signedIn(3))).body).toEqual(['Desk']);
  });

  it('answers 401 for a missing or forged token, also in a batch and through a relation', async () => {
    expect((await helpdesk.post('/aggregation/ticket', COUNT)).status).toBe(401);
    expect((await helpdesk.post('/ticket/aggregation', COUNT, signedIn(3, 'another'))).status).toBe(
      401,
    );
    expect(
      (await helpdesk.post('/aggregation/tag', { ...COUNT, group_by: 'tickets.state' })).status,
    ).toBe(401);
    const { body } = await helpdesk.post('/aggregation', {
      requests: { a: { resource: 'ticket', ...COUNT } },
    });
    expect(body.results.a).toEqual({
      status: 401,
      error: { statusCode: 401, message: 'Unauthorized' },
    });
    expect((await helpdesk.get('/aggregation')).body.resources).not.toContainEqual({
      name: 'ticket',
    });
  });
});
