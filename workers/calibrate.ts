import type { CalibrationRequest } from '../src/api/calibration.ts';
import type { Progress } from '../src/methods/method.ts';
import { calibrateMarket, planCalibration } from '../src/pricing/calibrate.ts';

export const estimateCalibration = ({
  request,
  workLimit,
}: {
  request: CalibrationRequest;
  workLimit: number;
}): number => planCalibration(request, { workLimit }).cost;

/** Gives the answer as JSON. The sender has checked the work limit. */
export const calibrate = (request: CalibrationRequest, progress: Progress): string =>
  JSON.stringify(calibrateMarket(request, { progress }));
