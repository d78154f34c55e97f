import { Service } from 'tenon-di';

export interface Mailer {
  send(from: string, to: string, subject: string): void;
}

@Service()
export class ConsoleMailer implements Mailer {
  send(from: string, to: string, subject: string): void {
    console.log(`${from} → ${to}: ${subject}`);
  }
}
