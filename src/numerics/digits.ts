/** To so many significant digits, as a figure is shown in a message. */
export const shown = (value: number, digits = 4): number => Number(value.toPrecision(digits));
