import {
  Column,
  DeleteDateColumn,
  Entity,
  Index,
  ManyToOne,
  PrimaryGeneratedColumn,
} from 'typeorm';

@Entity('shop')
export class Shop {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') region!: string;
}

@Entity('sale')
export class Sale {
  @PrimaryGeneratedColumn() id!: number;
  @Index('sale_at') @Column('timestamptz', { nullable: true }) at!: Date | null;
  @ManyToOne(() => Shop, { onDelete: 'CASCADE' }) shop!: Shop | null;
  @Column('text', { nullable: true }) state!: string | null;
  @Column('numeric', { nullable: true }) amount!: string | null;
  @Column('int', { nullable: true }) items!: number | null;
  @Column('float8', { nullable: true }) weight!: number | null;
  @Column('text', { nullable: true }) note!: string | null;
  @DeleteDateColumn({ type: 'timestamptz' }) deletedAt!: Date | null;
}
