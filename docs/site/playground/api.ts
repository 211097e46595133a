// What the manual's example machine imports from `ackspec`. The whole package needs Node.
export { senderLogic } from '../../../models/host/sender-world.js';
export { cite } from '../../../models/machine/logic.js';
