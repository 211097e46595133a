import { Runner } from '../../dist/properties/conformance/live/runner.js';
import { testSender } from '../../dist/properties/conformance/live/test-sender.js';

/** How many scenarios a search plays until one shows a violation; Infinity if none of `runs` does. */
export async function firstCatch(sender, seed, runs) {
  const { run } = Runner.prototype;
  let played = 0;
  Runner.prototype.run = async function (scenario) {
    const number = ++played;
    const result = await run.call(this, scenario);
    if (result.findings.some(({ limit }) => limit === undefined)) throw number;
    return result;
  };
  try {
    await testSender({ sender, seed, runs });
    return Infinity;
  } catch (thrown) {
    if (typeof thrown !== 'number') throw thrown;
    return thrown;
  } finally {
    Runner.prototype.run = run;
  }
}
