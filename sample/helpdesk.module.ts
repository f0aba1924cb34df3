import { Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Ticket } from './entities.js';
import { ListController } from './list.controller.js';
import { SignInGuard } from './sign-in.guard.js';
import { TicketController, TicketReportController } from './ticket.controller.js';

@Module({
  imports: [TypeOrmModule.forFeature([Ticket])],
  controllers: [TicketController, TicketReportController, ListController],
  providers: [{ provide: APP_GUARD, useClass: SignInGuard }],
})
export class HelpdeskModule {}
