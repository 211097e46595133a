/** For a machine that sets ssthresh by other means than a start-up machine's properties allow for. */
export function overrulingStartUp(reason: string): Record<string, string> {
  return { 'start-up-only-raises': reason, 'first-ssthresh-is-pipe': reason, 'estimate-within-acks': reason };
}
