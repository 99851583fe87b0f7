import { Panel } from '../panel.ts';
import { Chart } from './chart.ts';

export abstract class Plot<Answer> extends Panel<Answer> {
  protected readonly chart = new Chart(this.panel);

  protected showNothing(reason: string): void {
    this.chart.clear(reason);
  }
}
