import type { Source } from '../../properties/conformance/capture/input.js';
import { Recorder } from '../../properties/conformance/capture/recorder.js';
import type { ValidationReport } from '../../properties/conformance/capture/report.js';
import { type ValidateOptions, validateRecording } from '../../properties/conformance/capture/validate.js';
import { placeOf } from '../../spec/errors.js';
import { validationHtml } from './validation-html.js';

const PLOTTED_FLOWS = 10;

/** `validate`, with a self-contained page that plots the ten worst flows. */
export async function validateHtml(
  source: Source | readonly Source[],
  options: ValidateOptions = {},
): Promise<{ readonly report: ValidationReport; readonly html: string }> {
  const recorder = new Recorder(PLOTTED_FLOWS);
  const report = await validateRecording(source, options, recorder);
  const name = [source]
    .flat()
    .flatMap((each) => (typeof each === 'string' ? placeOf(each) : []))
    .join(' ');
  return { report, html: validationHtml(name, report, recorder.recordings) };
}
