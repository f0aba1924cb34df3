import { Controller, Get } from '@nestjs/common';
import { InjectDataSource } from '@nestjs/typeorm';
import { Filter, Filterable, type RequestFilter } from 'nestjs-complex-filter';
import type { DataSource } from 'typeorm';
import { Comment, Service, Tag, Team, User } from './entities.js';

@Controller()
export class ListController {
  constructor(@InjectDataSource() private readonly db: DataSource) {}

  @Get('team')
  @Filterable(Team)
  teams(@Filter() filter: RequestFilter): Promise<Team[]> {
    return filter.run(this.db.createQueryBuilder(Team, 'team'));
  }

  @Get('user')
  @Filterable(User)
  users(@Filter() filter: RequestFilter): Promise<User[]> {
    return filter.run(this.db.createQueryBuilder(User, 'user'));
  }

  @Get('service')
  @Filterable(Service)
  services(@Filter() filter: RequestFilter): Promise<Service[]> {
    return filter.run(this.db.createQueryBuilder(Service, 'service'));
  }

  @Get('tag')
  @Filterable(Tag)
  tags(@Filter() filter: RequestFilter): Promise<Tag[]> {
    return filter.run(this.db.createQueryBuilder(Tag, 'tag'));
  }

  @Get('comment')
  @Filterable(Comment)
  comments(@Filter() filter: RequestFilter): Promise<Comment[]> {
    return filter.run(this.db.createQueryBuilder(Comment, 'comment'));
  }
}
