import { messageOf, RegimeMonitorError } from '../../errors.js';

interface KafkaFault extends Error {
  type?: string;
  code?: string | number;
  errors?: unknown[];
}

/** kafkajs wraps a fault several times over, under names that say nothing of whether it will pass. */
function rootCause(error: unknown): KafkaFault {
  let fault = error as KafkaFault;
  for (;;) {
    const inner = fault.errors?.[0] ?? fault.cause;
    if (!(inner instanceof Error) || inner === fault) return fault;
    fault = inner;
  }
}

/** The protocol's name for an error, such as REBALANCE_IN_PROGRESS. */
export function faultType(error: unknown): string {
  return rootCause(error).type ?? '';
}

const REFUSALS = new Map([
  ['MESSAGE_TOO_LARGE', 'Set max.message.bytes of the topic to at least 1 MiB.'],
  ['INVALID_REPLICATION_FACTOR', 'Give a --replication-factor no greater than the number of brokers.'],
  ['INVALID_SESSION_TIMEOUT', 'Give a --session-timeout that the brokers allow; by default they need 6 or more.'],
  ['INVALID_TIMESTAMP', "Check this machine's clock."],
  ['INVALID_TOPIC_EXCEPTION', 'Choose another name.'],
  ['INVALID_CONFIG', 'Create the topic by hand, as docs/operations.md describes.'],
  ['POLICY_VIOLATION', 'Create the topic by hand, as docs/operations.md describes.'],
  ['UNSUPPORTED_SASL_MECHANISM', 'Choose another --sasl-mechanism.'],
  ['ILLEGAL_SASL_STATE', 'That port takes no SASL: leave out the --sasl options, or use another port.'],
]);

/** The error to end with, if waiting cannot mend the fault. `subject` is what was asked for, such as "the topic x". */
export function finalError(error: unknown, subject: string): Error | undefined {
  if (error instanceof RegimeMonitorError) return error;
  const { name, message, code, type = '' } = rootCause(error);
  const refusal = (text: string): Error => new RegimeMonitorError(text, { cause: error });
  if (REFUSALS.has(type)) return refusal(`Kafka refused a request for ${subject} (${type}). ${REFUSALS.get(type)}`);
  if (type.endsWith('AUTHORIZATION_FAILED')) {
    return refusal(`Kafka denied access to ${subject} (${type}). Grant the ACLs listed in docs/operations.md.`);
  }
  // kafkajs gives the same name to a connection that broke during the login.
  if (name === 'KafkaJSSASLAuthenticationError' && !/connect/i.test(message)) {
    return refusal(`Kafka refused the login: ${message}. Check --sasl-username, the password and --sasl-mechanism.`);
  }
  if (/^ERR_SSL_.*ALERT.*(CERTIFICATE|UNKNOWN_CA)/.test(String(code))) {
    return refusal(`The broker wants a client certificate that it trusts (${code}). Check --tls-cert and --tls-key.`);
  }
  if (/CERT|UNABLE_TO_VERIFY/.test(String(code))) {
    return refusal(`The broker's certificate is not trusted (${message}). Check --tls-ca and the name in --brokers.`);
  }
  return undefined;
}

/** Says what is being waited for. */
export function describeFault(error: unknown, subject: string, brokers: string[]): string {
  const fault = rootCause(error);
  if (fault.type === 'UNKNOWN_TOPIC_OR_PARTITION') {
    return `Kafka does not have ${subject}. Check its name, or create it: publish and simulate do so with --create-topic.`;
  }
  if (fault.type) return `Kafka cannot serve ${subject} now (${fault.type}).`;
  const cause = messageOf(fault).replace(/^Connection error: /, '') || fault.code;
  const wasCutOff = /closed|disconnected|ECONNRESET|SSL/i.test(String(cause));
  const check = wasCutOff
    ? 'that it is running, and whether it needs --tls or SASL'
    : '--brokers, and that it is running';
  return `Cannot reach Kafka at ${brokers.join(',')} (${cause}). Check ${check}.`;
}
