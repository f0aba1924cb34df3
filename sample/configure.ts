import type { NestExpressApplication } from '@nestjs/platform-express';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';

export function configure(app: NestExpressApplication): void {
  app.useBodyParser('json', { limit: '1mb' });

  const about = new DocumentBuilder()
    .setTitle('Help desk')
    .addApiKey({ type: 'apiKey', in: 'header', name: 'x-user-id' }, 'user')
    .addSecurityRequirements('user')
    .build();
  SwaggerModule.setup('docs', app, () => SwaggerModule.createDocument(app, about));
}
