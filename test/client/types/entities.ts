export enum Stage {
  Draft = 'draft',
  Paid = 'paid',
}

export interface Preferences {
  darkMode: boolean;
}

export declare class Customer {
  id: string;
  fullName: string;
  referrer: Customer | null;
  orders: Order[];
  preferences: Preferences;
}

export declare class Line {
  id: number;
  quantity: number;
  order: Promise<Order>;
}

export declare class Country {
  isoCode: string;
  localName: string;
}

export declare class Address {
  postCode: string;
  spot: Spot;
}

export declare class Spot {
  latitude: number;
}

export declare class Order {
  id: number;
  stage: Stage;
  channel: 'web' | 'shop';
  note?: string;
  total: string;
  serial: bigint;
  isGift: boolean;
  placedAt: Date;
  shippedAt: Date | null;
  dueDate: string | null;
  transitTime: { days?: number; hours?: number; milliseconds?: number } | null;
  labels: string[];
  rawHTMLBody: string;
  address2Line: string;
  device: { osName: string; screen?: { width: number }; plugins: string[] } | null;
  extra: Record<string, unknown>;
  customer: Customer;
  country: Country | null;
  shipTo: Address;
  lines: Promise<Line[]>;
  cancel(): void;
}
